// Turns the types and functions of wit/ into calls of src/component/abi.ts, which lays them out.

const PRIMITIVES = new Set(["bool", "u8", "u16", "u32", "s32", "u64", "s64", "string"]);

const camelCase = (name: string) => name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

class Tokens {
  readonly #tokens: string[];

  constructor(source: string) {
    this.#tokens = (source.replace(/\/\/.*|%/g, "").match(/->|[\w-]+|\S/g) ?? []).reverse();
  }

  get done(): boolean {
    return this.#tokens.length === 0;
  }

  next(): string {
    const token = this.#tokens.pop();
    if (token === undefined) throw new Error("wit/ ends too soon");
    return token;
  }

  take(token: string): boolean {
    return this.#tokens.at(-1) === token && this.next() === token;
  }

  expect(token: string): void {
    if (!this.take(token)) throw new Error(`expected ${token} in wit/, not ${this.next()}`);
  }

  /** The items between two brackets. */
  items<T>(open: string, close: string, item: () => T): T[] {
    const items = [];
    this.expect(open);
    while (!this.take(close)) {
      items.push(item());
      this.take(",");
    }
    return items;
  }
}

class Package {
  /** Each named type's expression, in which `@name` stands for another. */
  readonly types = new Map<string, string>();
  readonly interfaces = new Map<string, string[]>();
  readonly #tokens: Tokens;

  constructor(source: string) {
    const tokens = (this.#tokens = new Tokens(source));
    while (!tokens.done) {
      if (tokens.next() !== "interface") continue;
      const name = tokens.next();
      this.interfaces.set(name, tokens.items("{", "}", () => this.#member()).flat());
    }
  }

  /** Reads a member of an interface, and returns it if it is a function. */
  #member(): string[] {
    const tokens = this.#tokens;
    const first = tokens.next();
    const functions = tokens.take(":") ? [this.#function(first)] : [];
    if (functions.length === 0) this.#definition(first, camelCase(tokens.next()));
    tokens.take(";");
    return functions;
  }

  #function(name: string): string {
    const tokens = this.#tokens;
    tokens.expect("func");
    const params = tokens.items("(", ")", () => this.#field());
    const result = tokens.take("->") ? `, result: ${this.#type()}` : "";
    return `${camelCase(name)}: { name: "${name}", params: { ${params.join(", ")} }${result} }`;
  }

  #definition(keyword: string, name: string): void {
    const tokens = this.#tokens;
    const define = (open: string, close: string, item: () => string) =>
      this.types.set(name, open + tokens.items("{", "}", item).join(", ") + close);
    switch (keyword) {
      case "use":
        tokens.expect(".");
        tokens.items("{", "}", () => {
          const used = camelCase(tokens.next());
          if (tokens.take("as")) this.types.set(camelCase(tokens.next()), `@${used}`);
        });
        break;
      case "type":
        tokens.expect("=");
        this.types.set(name, this.#type());
        break;
      case "enum":
        define("abi.enumeration([", "])", () => `"${tokens.next()}"`);
        break;
      case "flags":
        define("abi.flags([", "])", () => `"${camelCase(tokens.next())}"`);
        break;
      case "record":
        define("abi.record({ ", " })", () => this.#field());
        break;
      case "variant":
        define("abi.variant({ ", " })", () => this.#case());
        break;
      default:
        throw new Error(`wit/ has a ${keyword}, which abi.ts cannot lay out`);
    }
  }

  #field(): string {
    const name = camelCase(this.#tokens.next());
    this.#tokens.expect(":");
    return `${name}: ${this.#type()}`;
  }

  #case(): string {
    const name = this.#tokens.next();
    if (!this.#tokens.take("(")) return `"${name}": abi.nothing`;
    const type = this.#type();
    this.#tokens.expect(")");
    return `"${name}": ${type}`;
  }

  #type(): string {
    const name = this.#tokens.next();
    if (name === "_") return "abi.nothing";
    if (PRIMITIVES.has(name)) return `abi.${name}`;
    if (!["list", "option", "result", "tuple"].includes(name)) return `@${camelCase(name)}`;
    return `abi.${name}(${this.#tokens.items("<", ">", () => this.#type()).join(", ")})`;
  }
}

/** A module that exports each type of a WIT package, and the functions of the named interfaces. */
export function layouts(source: string, interfaces: string[]): string {
  const parsed = new Package(source);
  const lines = ["// Generated from wit/ by scripts/build.ts.", 'import * as abi from "../abi.js";'];
  const defined = new Set<string>();
  const define = (name: string, expression: string | undefined): string => {
    if (expression === undefined) throw new Error(`wit/ has no ${name}`);
    if (!defined.has(name)) {
      defined.add(name);
      const resolved = expression.replace(/@(\w+)/g, (_, used: string) => define(used, parsed.types.get(used)));
      lines.push(`export const ${name} = ${resolved};`);
    }
    return name;
  };
  for (const [name, expression] of parsed.types) define(name, expression);
  for (const name of interfaces)
    define(camelCase(name), parsed.interfaces.get(name)?.join(",\n  ").replace(/.+/s, "{\n  $&\n}"));
  const version = /package \S+@(\S+);/.exec(source)?.[1];
  return `${lines.join("\n")}\nexport const VERSION = ${JSON.stringify(version)};\n`;
}
