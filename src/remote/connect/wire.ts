/**
 * The part of Spark Connect's protocol that tsql speaks. Only the numbers go over the wire, so the names are our own,
 * and messages of one shape share a definition. `messages.ts` has the same as TypeScript.
 */
import protobuf from 'protobufjs';

const DEFINITIONS = `
  syntax = "proto3";

  message Empty {}
  message Text { string text = 1; }
  message Pair { string key = 1; optional string value = 2; }

  message Relation {
    Read read = 2;
    Text sql = 10;
    InlineRows inlineRows = 11;
    Named named = 16;
    Observed observed = 29;
    Text checkpoint = 37;
    WithViews withViews = 41;
    UploadedRows uploadedRows = 45;
  }
  message Read { Files files = 2; }
  message Files { string format = 1; string schema = 2; repeated Pair options = 3; repeated string paths = 4; }
  message InlineRows { bytes data = 1; string schema = 2; }
  message UploadedRows { repeated string dataHashes = 1; string schemaHash = 2; }
  message Named { Relation input = 1; string name = 2; }
  message WithViews { Relation root = 1; repeated Relation views = 2; }
  message Observed { Relation input = 1; string name = 2; repeated Expression aggregates = 3; }
  message Expression { Text sql = 4; }

  message Command { Write write = 2; Statement statement = 5; Checkpoint checkpoint = 14; Kept forget = 15; }
  message Write {
    Relation input = 1; string format = 2; string path = 3; int32 mode = 5;
    repeated string partitionBy = 7; repeated Pair options = 9;
  }
  message Statement { Relation input = 6; }
  message Checkpoint { Relation input = 1; bool isOnExecutors = 2; bool isEager = 3; }
  message Kept { Text checkpoint = 1; }
  message Plan { Relation query = 1; Command command = 2; }

  message Type {
    oneof kind {
      Empty void = 1; Empty binary = 2; Empty boolean = 3; Empty tinyint = 4; Empty smallint = 5; Empty int = 6;
      Empty bigint = 7; Empty float = 8; Empty double = 9; Decimal decimal = 10; Empty string = 11; Empty char = 12;
      Empty varchar = 13; Empty date = 14; Empty timestamp = 15; Empty timestamp_ntz = 16; Empty calendarInterval = 17;
      Units yearMonthInterval = 18; Units dayTimeInterval = 19; Array array = 20; Struct struct = 21; Map map = 22;
      UserType userType = 23; Empty variant = 25; Empty geometry = 26; Empty geography = 27; Empty time = 28;
    }
  }
  message Decimal { int32 scale = 1; int32 precision = 2; }
  message Units { int32 from = 1; int32 to = 2; }
  message Array { Type element = 1; }
  message Map { Type key = 1; Type value = 2; }
  message Struct { repeated Field fields = 1; }
  message Field { string name = 1; Type type = 2; }
  message UserType { Type storedAs = 5; }

  message AnalyzePlanRequest {
    string session = 1; Text user = 2; string client = 3; Question schema = 4; Question explain = 5;
    Question inputFiles = 9; string serverSession = 17;
  }
  message Question { Plan plan = 1; int32 mode = 2; }
  message AnalyzePlanResponse { Schema schema = 2; Text explain = 3; Keys inputFiles = 7; string serverSession = 15; }
  message Schema { Type type = 1; }

  message ExecutePlanRequest {
    string session = 1; Text user = 2; Plan plan = 3; string client = 4; string operation = 6; string serverSession = 8;
  }
  message ExecutePlanResponse {
    ArrowBatch batch = 2; Metrics metrics = 4; Reply reply = 5; repeated Observation observations = 6; Type schema = 7;
    string serverSession = 15; Progress progress = 18; Kept kept = 19;
  }
  message ArrowBatch { int64 rows = 1; bytes data = 2; }
  message Reply { Relation rows = 1; }
  message Observation { repeated Count values = 2; }
  message Count { int64 count = 7; }
  message Progress { repeated Stage stages = 1; }
  message Stage { int64 id = 1; int64 tasks = 2; int64 finishedTasks = 3; bool isDone = 5; }
  message Metrics { repeated Operator operators = 1; }
  message Operator { string name = 1; int64 id = 2; int64 parent = 3; map<string, Metric> metrics = 4; }
  message Metric { int64 value = 2; }

  message ConfigRequest { string session = 1; Text user = 2; Change change = 3; string client = 4; string serverSession = 8; }
  message Change { Assignments set = 1; Keys get = 2; Keys unset = 6; }
  message Assignments { repeated Pair pairs = 1; bool isLenient = 2; }
  message Keys { repeated string keys = 1; }
  message ConfigResponse { repeated string warnings = 3; string serverSession = 4; }

  message AddArtifactsRequest { string session = 1; Text user = 2; Artifacts batch = 3; string client = 6; string serverSession = 7; }
  message Artifacts { repeated Artifact artifacts = 1; }
  message Artifact { string name = 1; Content content = 2; }
  message Content { bytes data = 1; int64 crc = 2; }
  message AddArtifactsResponse { repeated Receipt receipts = 1; string serverSession = 3; }
  message Receipt { bool isIntact = 2; }

  message InterruptRequest { string session = 1; Text user = 2; string client = 3; int32 scope = 4; string operation = 6; }
  message InterruptResponse {}
  message ReleaseSessionRequest { string session = 1; Text user = 2; string client = 3; }
  message ReleaseSessionResponse {}

  message Status { repeated Detail details = 3; }
  message Detail { string type = 1; bytes value = 2; }
  message ErrorInfo { map<string, string> facts = 3; }
`;

let root: protobuf.Root | undefined;

function typeNamed(name: string): protobuf.Type {
  root ??= protobuf.parse(DEFINITIONS, { keepCase: true }).root;
  return root.lookupType(name);
}

export function encode(name: string, message: object): Buffer {
  return typeNamed(name).encode(message).finish() as Buffer;
}

/** Fields that the server left out have their defaults: 0, '', an empty list, and null for a message. */
export function decode<T>(name: string, bytes: Uint8Array): T {
  const type = typeNamed(name);
  return type.toObject(type.decode(bytes), { longs: Number, defaults: true, oneofs: true }) as T;
}
