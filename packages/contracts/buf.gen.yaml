version: v2
inputs:
  - directory: ../../proto
plugins:
  - local: protoc-gen-ts_proto
    out: src/generated
    opt:
      - outputServices=grpc-js
      - outputJsonMethods=false
      - outputPartialMethods=false
      - esModuleInterop=true
      - importSuffix=.ts
