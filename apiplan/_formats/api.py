"""All that the lower layers may ask of the formats. They reach it through `_model/gateway.py`."""

from apiplan._formats.documents import (
    events_frames,
    events_from_frames,
    forecast_from_frames,
    instance_frames,
    instance_from_frames,
    plan_frames,
    plan_from_frames,
    read_events,
    read_forecast,
    read_instance,
    read_plan,
    read_study,
    write_events,
    write_instance,
    write_plan,
)
from apiplan._formats.io.files import make_folder
from apiplan._formats.io.json_files import read_json, write_json
from apiplan._formats.report.api import result_html, write_result_report
from apiplan._formats.report.comparison import comparison_html, write_comparison_report
from apiplan._formats.tables.comparison import write_comparison
from apiplan._formats.tables.promises import promise_frames, write_promise
from apiplan._formats.tables.traces import trace_frames, write_trace

__all__ = [
    "comparison_html",
    "events_frames",
    "events_from_frames",
    "forecast_from_frames",
    "instance_frames",
    "instance_from_frames",
    "make_folder",
    "plan_frames",
    "plan_from_frames",
    "promise_frames",
    "read_events",
    "read_forecast",
    "read_instance",
    "read_json",
    "read_plan",
    "read_study",
    "result_html",
    "trace_frames",
    "write_comparison",
    "write_comparison_report",
    "write_events",
    "write_instance",
    "write_json",
    "write_plan",
    "write_promise",
    "write_result_report",
    "write_trace",
]
