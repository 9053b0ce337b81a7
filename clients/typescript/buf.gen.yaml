version: v2
clean: true
inputs:
  - directory: ../../proto
plugins:
  # package.json holds it at the last version that runs on Node 20.
  - local: protoc-gen-es
    out: src/gen
    opt: [target=ts, import_extension=js]
