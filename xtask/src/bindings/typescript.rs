//! TypeScript's spelling. Values have the shapes that jco gives them, and `core` is a `Core` of `js/src/bindings/`.

use heck::{ToLowerCamelCase, ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use wit_parser::{Docs, Function, Type};

use super::abi::{Abi, Body, DIRECT, Each, Import, Language};
use super::shape::{Choice, Interface, Member, Package, Shape, World};

struct TypeScript;

fn word_type(is_wide: bool) -> &'static str {
    if is_wide { "bigint" } else { "number" }
}

fn listed(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

fn accessor(size: usize) -> (String, &'static str) {
    (format!("{}Uint{}", if size == 8 { "Big" } else { "" }, size * 8), if size == 1 { "" } else { ", true" })
}

impl Language for TypeScript {
    fn name(&self, wit: &str) -> String {
        if wit == "new" { "new_".into() } else { wit.to_lower_camel_case() }
    }

    fn define(&self, variable: &str, value: &str) -> String {
        format!("const {variable} = {value};\n")
    }

    fn cut(&self, _: &Shape, variable: &str, length: usize) -> String {
        format!("if ({variable}.length > {length}) {variable} = {variable}.slice(0, {length});\n")
    }

    fn declare(&self, variable: &str, is_wide: bool) -> String {
        format!("let {variable} = 0{};\n", if is_wide { "n" } else { "" })
    }

    fn assign(&self, variable: &str, word: &str, widens: bool) -> String {
        if widens { format!("{variable} = BigInt({word});\n") } else { format!("{variable} = {word};\n") }
    }

    fn narrow(&self, word: &str) -> String {
        format!("Number({word})")
    }

    fn word_at(&self, size: usize, at: &str) -> String {
        let (accessor, order) = accessor(size);
        format!("core.view.get{accessor}({at}{order})")
    }

    fn put_word(&self, size: usize, at: &str, word: &str) -> String {
        let (accessor, order) = accessor(size);
        format!("core.view.set{accessor}({at}, {word}{order});\n")
    }

    /// Engines pass a word as a signed number.
    fn scalar_of(&self, shape: &Shape, word: &str) -> String {
        match shape {
            Shape::Integer("u64") => format!("BigInt.asUintN(64, {word})"),
            Shape::Integer("s64") => format!("BigInt.asIntN(64, {word})"),
            Shape::Integer("s32") => format!("{word} | 0"),
            Shape::Integer(_) => format!("{word} >>> 0"),
            Shape::Enum(name, _) => format!("wit.{}[{word}]!", name.to_shouty_snake_case()),
            Shape::Flags(name, _) => format!("wit.to{}({word})", name.to_upper_camel_case()),
            _ => format!("{word} !== 0"),
        }
    }

    fn word_of(&self, shape: &Shape, value: &str) -> String {
        match shape {
            Shape::Integer(name) => format!("abi.{name}({value})"),
            Shape::Enum(name, _) => format!("abi.indexOf(wit.{}, {value})", name.to_shouty_snake_case()),
            Shape::Flags(name, _) => format!("wit.from{}({value})", name.to_upper_camel_case()),
            _ => format!("({value} ? 1 : 0)"),
        }
    }

    fn bytes_at(&self, shape: &Shape, start: &str, length: &str, lent: bool) -> String {
        let method = if matches!(shape, Shape::Text) { "text" } else { "lend" };
        format!("core.{method}({start}, {length}){}", if lent || method == "text" { "" } else { ".slice()" })
    }

    fn put_bytes(&self, shape: &Shape, list: &str, value: &str) -> String {
        let method = if matches!(shape, Shape::Text) { "passText" } else { "pass" };
        self.define(list, &format!("core.{method}({value})"))
    }

    fn list_at(&self, start: &str, length: &str, size: usize, at: &str, item: &str) -> String {
        format!("abi.list({start}, {length}, {size}, ({at}) => ({item}))")
    }

    fn put_list(&self, list: &str, value: &str, (size, align): (usize, usize), each: Each) -> String {
        let Each { item, at, body } = each;
        self.define(list, &format!("core.passList({value}, {size}, {align}, ({item}, {at}) => {{\n{body}}})"))
    }

    fn bound(&self, variable: &str) -> String {
        variable.into()
    }

    fn fields(&self, name: Option<&str>, fields: Vec<(&Member, String)>) -> String {
        match name {
            Some(_) => format!(
                "{{ {} }}",
                listed(fields.iter().map(|(field, value)| format!("{}: {value}", self.name(&field.name))))
            ),
            None => format!("abi.tuple({})", listed(fields.into_iter().map(|(_, value)| value))),
        }
    }

    fn field(&self, name: Option<&str>, value: &str, field: &str) -> String {
        if name.is_some() { format!("{value}.{}", self.name(field)) } else { format!("{value}[{field}]") }
    }

    fn select(&self, choice: Choice, tag: &str, cases: Vec<(&Member, Option<String>)>) -> String {
        let make = |(case, held): (&Member, Option<String>)| match (choice, held) {
            (Choice::Option, held) => held.unwrap_or("undefined".into()),
            (_, held) => format!(
                "{{ tag: {:?} as const{} }}",
                case.name,
                held.map(|held| format!(", val: {held}")).unwrap_or_default()
            ),
        };
        let mut cases: Vec<_> = cases.into_iter().map(make).collect();
        let last = cases.pop().unwrap_or_default();
        let others: String = (0..).zip(cases).map(|(index, case)| format!("{tag} === {index} ? {case} : ")).collect();
        format!("({others}{last})")
    }

    fn branch(&self, choice: Choice, value: &str, payload: &str, cases: Vec<(&Member, String)>) -> String {
        if let (Choice::Option, [(_, none), (_, some)]) = (choice, &cases[..]) {
            return format!("const {payload} = {value};\nif ({payload} == null) {{\n{none}}} else {{\n{some}}}\n");
        }
        let arm = |(case, body): &(&Member, String)| {
            let bind = case.ty.map(|_| self.define(payload, &format!("{value}.val"))).unwrap_or_default();
            format!("if ({value}.tag === {:?}) {{\n{bind}{body}}} else ", case.name)
        };
        let names = listed(cases.iter().map(|(case, _)| case.name.clone()));
        format!("{}abi.noSuchCase({value}, {names:?});\n", cases.iter().map(arm).collect::<String>())
    }

    fn call(&self, export: &str, words: &[(String, bool)], result: Option<bool>) -> String {
        let call = format!("core.exports[{export:?}]!({})", listed(words.iter().map(|(word, _)| word.clone())));
        match result {
            Some(true) => format!("({call} as unknown as bigint)"),
            Some(false) => format!("({call} >>> 0)"),
            None => call,
        }
    }
}

/// `from` is how the file reaches the named types.
fn type_name(package: &Package, ty: Option<Type>, from: &str) -> String {
    let inner = |ty| type_name(package, ty, from);
    match ty.map(|ty| package.shape(ty)) {
        None => "void".into(),
        Some(Shape::Bool) => "boolean".into(),
        Some(Shape::Integer(name)) => word_type(name.ends_with("64")).into(),
        Some(Shape::Text) => "string".into(),
        Some(Shape::Bytes) => "Uint8Array".into(),
        Some(Shape::List(item)) => format!("Array<{}>", inner(Some(item))),
        Some(Shape::Fields(None, fields)) => format!("[{}]", listed(fields.iter().map(|field| inner(field.ty)))),
        Some(Shape::Cases(Choice::Option, cases)) => format!("{} | undefined", inner(cases[1].ty)),
        Some(Shape::Cases(Choice::Result, cases)) => union(package, &cases, from),
        Some(
            Shape::Enum(name, _)
            | Shape::Flags(name, _)
            | Shape::Fields(Some(name), _)
            | Shape::Cases(Choice::Variant(name), _),
        ) => {
            format!("{from}{}", name.to_upper_camel_case())
        }
    }
}

fn union(package: &Package, cases: &[Member], from: &str) -> String {
    let held =
        |case: &Member| case.ty.map(|ty| format!("; val: {}", type_name(package, Some(ty), from))).unwrap_or_default();
    cases.iter().map(|case| format!("{{ tag: {:?}{} }}", case.name, held(case))).collect::<Vec<_>>().join(" | ")
}

fn documented(docs: Option<&Docs>) -> String {
    docs.and_then(|docs| docs.contents.as_ref())
        .map(|text| format!("/** {} */\n", text.replace('\n', " ")))
        .unwrap_or_default()
}

/// Between a set of flags and its bits. A loop over the names took a tenth of the time of opening and reading a file.
fn conversions(ty: &str, flags: &[String]) -> String {
    let each = || flags.iter().zip((0..).map(|bit| 1_u32 << bit));
    let fields = listed(each().map(|(flag, bit)| format!("{flag}: (bits & {bit}) !== 0")));
    let bits = each().map(|(flag, bit)| format!("(set.{flag} ? {bit} : 0)")).collect::<Vec<_>>().join(" | ");
    format!(
        "export const to{ty} = (bits: number) => ({{ {fields} }});\nexport const from{ty} = (set: {ty}) => {bits};\n"
    )
}

/// The package's named types, with a table of each enum's cases and of each set of flags.
pub fn types(package: &Package) -> String {
    let table = |name: &str, members: Vec<String>| {
        format!(
            "export const {} = [{}] as const;\n",
            name.to_shouty_snake_case(),
            listed(members.iter().map(|name| format!("{name:?}")))
        )
    };
    let interface = |name: &str, members: &[Member]| {
        let field = |member: &Member| {
            let ty = member.ty.map_or("boolean".into(), |ty| type_name(package, Some(ty), ""));
            let optional = if member.ty.is_none() || ty.ends_with("undefined") { "?" } else { "" };
            format!("{}{}{optional}: {ty};\n", documented(member.docs), member.name.to_lower_camel_case())
        };
        format!(
            "export interface {} {{\n{}}}\n",
            name.to_upper_camel_case(),
            members.iter().map(field).collect::<String>()
        )
    };
    let define = |(shape, docs): (Shape, &Docs)| {
        let code = match shape {
            Shape::Enum(name, cases) => {
                let alias = format!(
                    "export type {} = (typeof {})[number];\n",
                    name.to_upper_camel_case(),
                    name.to_shouty_snake_case()
                );
                alias + &table(name, cases.into_iter().map(|case| case.name).collect())
            }
            Shape::Flags(name, flags) => {
                let names: Vec<_> = flags.iter().map(|flag| flag.name.to_lower_camel_case()).collect();
                interface(name, &flags) + &conversions(&name.to_upper_camel_case(), &names) + &table(name, names)
            }
            Shape::Fields(Some(name), fields) => interface(name, &fields),
            Shape::Cases(Choice::Variant(name), cases) => {
                format!("export type {} = {};\n", name.to_upper_camel_case(), union(package, &cases, ""))
            }
            _ => return String::new(),
        };
        documented(Some(docs)) + &code
    };
    indented(&package.definitions().map(define).collect::<String>())
}

fn params(package: &Package, function: &Function) -> String {
    let declare = |param: &wit_parser::Param| {
        format!("{}: {}", TypeScript.name(&param.name), type_name(package, Some(param.ty), "wit."))
    };
    listed(function.params.iter().map(declare))
}

/// A class for each interface that a world exports, and the core functions for those that it imports.
pub fn host(package: &Package, world: &World) -> String {
    let abi = Abi::new(package, TypeScript);
    let mut code = String::from(
        "import * as abi from \"../abi.js\";\nimport type { Core } from \"../core.js\";\nimport * as wit from \"./types.js\";\n",
    );
    let mut passed = String::new();
    for interface in &world.exports {
        let functions = interface.functions.iter();
        if let Some(module) = interface.module() {
            let functions: String = functions.map(|function| pass_through(package, interface, function)).collect();
            passed += &format!("{module}: {{\n{functions}}},\n");
        } else {
            let (name, methods) =
                (interface.name.to_upper_camel_case(), functions.map(|function| method(&abi, interface, function)));
            code += &format!(
                "\nexport class {name} {{\nconstructor(private readonly core: Core) {{}}\n{}}}\n",
                methods.collect::<String>()
            );
        }
    }
    if !passed.is_empty() {
        code += &format!(
            "\n/** What a program imports. `begin` comes before each call, and `end` makes its errno of its status. */\n\
             export const programImports = (begin: () => Core[\"exports\"], extent: () => number, end: (status: number) => number) => ({{\n{passed}}});\n"
        );
    }

    let (mut declared, mut served) = (String::new(), String::new());
    for interface in &world.imports {
        served += &format!("{:?}: {{\n", interface.id);
        for function in &interface.functions {
            let (name, result) = (TypeScript.name(&function.name), type_name(package, function.result, "wit."));
            let (core, core_param) = if function.name == DIRECT { ("core, ", "core: Core, ") } else { ("", "") };
            declared += &format!("{name}({core_param}{}): {result};\n", params(package, function));
            let Import { words, arguments, store, returned } = abi.serve_import(function);
            let words = listed(words.iter().map(|(word, is_wide)| format!("{word}: {}", word_type(*is_wide))));
            let (define, returned) =
                (function.result.map_or("", |_| "const answer = "), returned.map(|word| format!("return {word};\n")));
            let (wit, arguments, returned) = (&function.name, listed(arguments), returned.unwrap_or_default());
            served += &format!("{wit:?}({words}) {{\n{define}host.{name}({core}{arguments});\n{store}{returned}}},\n");
        }
        served += "},\n";
    }
    indented(&format!(
        "{code}\n/** What the module imports. Bytes are lent only for the call. */\nexport interface Host {{\n{declared}}}\n\n\
         export const imports = (core: Core, host: Host) => ({{\n{served}}});"
    ))
}

/// Where the function returns an error, the method throws what `core.fail` makes of it.
fn method(abi: &Abi<TypeScript>, interface: &Interface, function: &Function) -> String {
    let (package, Body { before, call }) = (abi.package, abi.call_export(interface, function));
    let (ok, err) = package.outcome(function);
    let failure = err.map_or("", |_| "if (answer.tag === \"err\") throw core.fail(answer.val);\n");
    let success = ok.map_or("", |_| if err.is_some() { "return answer.val;\n" } else { "return answer;\n" });
    let (name, params, ok) =
        (TypeScript.name(&function.name), params(package, function), type_name(package, ok, "wit."));
    format!(
        "\n{name}({params}): {ok} {{\nconst core = this.core.require();\n{before}core.enter();\n{call}core.leave();\n{failure}{success}}}\n"
    )
}

/// A function of its own for each import, since a shared one could not be optimised for any.
fn pass_through(package: &Package, interface: &Interface, function: &Function) -> String {
    let (name, export) = (function.name.to_snake_case(), format!("{}#{}", interface.id, function.name));
    let function = Function { params: function.params[1..].into(), ..function.clone() };
    let arguments: String = function.params.iter().map(|param| format!(", {}", TypeScript.name(&param.name))).collect();
    format!("{name}: ({}) => end(begin()[{export:?}]!(extent(){arguments})),\n", params(package, &function))
}

fn indented(code: &str) -> String {
    let mut depth = 0;
    let indent = |line: &str| {
        depth -= usize::from(line.starts_with('}'));
        let line = format!("{}{line}\n", "  ".repeat(if line.is_empty() { 0 } else { depth }));
        depth += usize::from(line.ends_with("{\n"));
        line
    };
    code.lines().map(indent).collect::<String>().trim_end().into()
}
