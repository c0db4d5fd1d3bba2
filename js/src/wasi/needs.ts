// Doing what the component needs of the host, to finish a program's call.

import type { Need, Span, StandardStream } from "../bindings/generated/types.js";
import { Failure } from "../component/component.js";
import { errno, MOVED, STUCK, type Program } from "./program.js";

type Reply = Parameters<Program["component"]["waits"]["resume"]>[1];

/** The most that an output is handed at a time. */
const PIECE_MAX = 1 << 20;

const total = (spans: Span[]) => spans.reduce((sum, { length }) => sum + length, 0);

function readInput({ memory, streams }: Program, spans: Span[]): number {
  const bytes = streams.read(total(spans));
  let done = 0;
  for (const { address, length } of spans) memory.store(address, bytes.subarray(done, (done += length)));
  return bytes.length;
}

function writeOutput({ memory, streams }: Program, stream: StandardStream, spans: Span[]): number {
  const length = total(spans);
  for (let done = 0; done < length;) {
    const piece = new Uint8Array(Math.min(length - done, PIECE_MAX));
    for (let filled = 0; filled < piece.length;) {
      const span = spans[0] as Span;
      const count = Math.min(span.length, piece.length - filled);
      piece.set(memory.load(span.address, count) ?? [], filled);
      [span.address, span.length, filled] = [span.address + count, span.length - count, filled + count];
      if (span.length === 0) spans.shift();
    }
    // The output may keep the piece, or transfer it.
    const end = done + piece.length;
    if (streams.write(stream, piece)) done = end;
    else if (done > 0) return done;
    else throw new Failure("enospc");
  }
  return length;
}

/** The answer to a need; nothing while a thread that is to be joined runs. */
function serve(program: Program, need: Need): number | undefined {
  switch (need.tag) {
    case "input":
      return readInput(program, need.val.spans);
    case "output":
      return writeOutput(program, need.val.which, need.val.spans);
    case "spawn":
      return program.spawn(need.val);
    case "join":
      if (need.val === program.id) throw new Failure("edeadlk");
      return program.join(need.val);
    default:
      return 0;
  }
}

/** Sees a call through to its errno. */
export function finish(program: Program, ticket: number): number {
  const { component } = program;
  let need = component.waits.needs(ticket);

  function resume(reply: Reply): number {
    if (component.dead) return errno("edamage");
    component.host.process = program;
    const step = component.waits.resume(ticket, reply);
    if (step.tag === "done") return step.val;
    need = component.waits.needs(ticket);
    // To find again that no input has arrived is no progress.
    if (need.tag === "input") return attempt();
    return need.tag !== "wait" || need.val.moved ? MOVED : STUCK;
  }

  function attempt(): number {
    let answer;
    try {
      answer = serve(program, need);
    } catch (error) {
      const status = resume({ tag: "err", val: error instanceof Failure ? error.errno : "ecanceled" });
      if (error instanceof Failure) return status;
      throw error;
    }
    return answer === undefined ? STUCK : resume({ tag: "ok", val: answer >>> 0 });
  }

  while (need.tag !== "wait" && need.tag !== "join" && need.tag !== "pause") {
    const status = attempt();
    if (status >= 0) return status;
  }
  // A little late, or rounding could leave the component's clock just short of it.
  const deadline = need.tag === "wait" ? Number(need.val.deadline ?? Infinity) / 1e6 + 1e-3 : Infinity;
  return program.wait({ attempt, deadline, giveUp: () => resume({ tag: "err", val: "edeadlk" }) });
}
