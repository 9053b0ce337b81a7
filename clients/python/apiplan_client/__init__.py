"""Plans on an apiplan server, with the functions and types of the library. Modules with an underscore are private."""

from apiplan_client._asyncio import AsyncClient, AsyncEvaluator
from apiplan_client._blocking import Client, Evaluator
from apiplan_client._errors import ServerError
from apiplan_client._jobs import Job

__all__ = ["AsyncClient", "AsyncEvaluator", "Client", "Evaluator", "Job", "ServerError"]
