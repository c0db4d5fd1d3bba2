// A tar archive's pax records.

import { toBinary } from "../bytes.js";
import type { AclEntry } from "../bindings/generated/types.js";
import { clampTime, entryError, type Member } from "./member.js";

/** Values are binary strings. */
export type Records = Map<string, string>;

const OWN = "SCHILY.xattr.user.sandtree.";
const RECORDS_MAX = 16 << 20;
const KEYS_MAX = 1024;
const NANOSECONDS = 1_000_000_000n;

/** Each is `LENGTH KEY=VALUE\n`. */
export function readRecords(data: Uint8Array, records: Records, name: string): void {
  if (data.length > RECORDS_MAX) throw entryError(name, "has more than 16 MiB of pax records");
  const [text, start] = [toBinary(data), /(\d{1,9}) ([^=\n]*)=/y];
  for (let at = 0, end; at < text.length && text[at] !== "\0"; at = end) {
    start.lastIndex = at;
    const [head, length, key = ""] = start.exec(text) ?? [];
    end = at + Number(length);
    if (!head || end <= at + head.length || text[end - 1] !== "\n") throw entryError(name, "has a corrupt pax record");
    const value = text.slice(at + head.length, end - 1);
    // Sparse format 0.0 repeats two keys where 0.1 has one list.
    const listed = records.get("GNU.sparse.map");
    if (/^GNU\.sparse\.(offset|numbytes)$/.test(key))
      records.set("GNU.sparse.map", listed ? `${listed},${value}` : value);
    else if (records.size < KEYS_MAX || !key.includes(".xattr.")) records.set(key, value);
  }
}

export function paxNumber(text: string, name: string, what: string): bigint {
  if (/^\d{1,20}$/.test(text)) return BigInt(text);
  throw entryError(name, `has a corrupt ${what}`);
}

function paxTime(text: string, name: string): bigint {
  const [, sign, seconds, fraction = ""] = /^(-?)(\d{1,20})(?:\.(\d*))?$/.exec(text) ?? [];
  if (seconds === undefined) throw entryError(name, "has a corrupt time");
  const time = BigInt(seconds) * NANOSECONDS + BigInt(fraction.padEnd(9, "0").slice(0, 9));
  return clampTime(sign ? -time : time);
}

/**
 * The entries of POSIX's text form for numbered users and groups. A job's lists have no mask, so it is applied here:
 * to them, and to the owning group, whose bits in another system's mode are really the mask's.
 */
function readAcl(text: string, mode: number): { acl: AclEntry[]; mode: number } {
  const acl: AclEntry[] = [];
  let [mask, group] = [0o7, undefined as number | undefined];
  for (const line of text.split(/[\n,]/)) {
    // star and bsdtar put the number after the rest.
    const [, kind, who, letters = "", id = who] = /^\s*([ugm])[a-z]*:([^:#]*):([^:#]*)(?::(\d+))?/.exec(line) ?? [];
    const permissions = ["x", "w", "r"].reduce(
      (bits, letter, bit) => bits | (Number(letters.includes(letter)) << bit),
      0,
    );
    if (kind === "m") mask = permissions;
    else if (kind === "g" && who === "") group = permissions;
    else if (/^\d+$/.test(id ?? "") && Number(id) < 2 ** 32) {
      acl.push({ who: { tag: kind === "u" ? "user" : "group", val: Number(id) }, permissions });
    }
  }
  for (const entry of acl) entry.permissions &= mask;
  return { acl, mode: group === undefined ? mode : (mode & ~0o070) | ((group & mask) << 3) };
}

/** Lays the records over what the header says. */
export function paxAttributes(
  records: Records,
  header: Record<"mode" | "uid" | "gid" | "mtime", bigint>,
  name: string,
): Omit<Member, "name" | "body"> {
  const owner = (key: "uid" | "gid") => {
    const text = records.get(key);
    const id = text === undefined ? header[key] : paxNumber(text, name, key);
    if (id >= 2n ** 32n) throw entryError(name, `has a ${key} that is too large`);
    // Some systems' `nobody` is -2.
    return Number(BigInt.asUintN(32, id));
  };
  const time = (key: string, otherwise: bigint) => {
    const text = records.get(key);
    return text === undefined ? otherwise : paxTime(text, name);
  };
  const matching = (key: string, form: RegExp) => form.exec(records.get(OWN + key) ?? "")?.[0];
  const mtime = time("mtime", clampTime(header.mtime * NANOSECONDS));
  return {
    attributes: {
      ...readAcl(records.get("SCHILY.acl.access") ?? "", Number(header.mode & 0o7777n)),
      uid: owner("uid"),
      gid: owner("gid"),
      atime: time("atime", mtime),
      mtime,
      ctime: time("ctime", mtime),
      label: matching("label", /^[ -~]{1,8}$/) ?? "",
    },
    locale: matching("locale", /^[a-z]{5}$/i),
    literal: records.has(`${OWN}literal`),
    hidesOne: records.has(`${OWN}whiteout`),
  };
}
