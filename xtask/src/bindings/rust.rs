//! Rust's spelling. The types are those of wasmtime's `bindgen!`, and `core` is a `Core` of `host/src/instance/`.

use std::cell::Cell;

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use wit_parser::{Function, Type};

use super::abi::{Abi, Body, DIRECT, Each, Import, Language};
use super::shape::{Choice, Interface, Member, Package, Shape, World};

/// The calls that the host links by hand for a component, because it makes them wait.
const WAITING: [&str; 3] = ["open", "readv", "write"];

/// Counts the exports that are called, which each have a slot in an instance. Slot 0 is the allocator's.
struct Rust(Cell<usize>);

fn word_type(is_wide: bool) -> &'static str {
    if is_wide { "u64" } else { "u32" }
}

fn listed(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().map(|item| item + ",").collect()
}

fn case(choice: Choice, case: &Member, held: Option<&str>) -> String {
    let path =
        if let Choice::Variant(name) = choice { format!("{}::", name.to_upper_camel_case()) } else { String::new() };
    let held = held.or((choice == Choice::Result).then_some("()")).map(|held| format!("({held})"));
    format!("{path}{}{}", case.name.to_upper_camel_case(), held.unwrap_or_default())
}

impl Language for Rust {
    fn name(&self, wit: &str) -> String {
        wit.to_snake_case()
    }

    fn define(&self, variable: &str, value: &str) -> String {
        format!("let {variable} = {value};\n")
    }

    fn cut(&self, shape: &Shape, variable: &str, length: usize) -> String {
        let method = if matches!(shape, Shape::Text) { "floor_char_boundary" } else { "len().min" };
        self.define(variable, &format!("&{variable}[..{variable}.{method}({length})]"))
    }

    fn declare(&self, variable: &str, is_wide: bool) -> String {
        format!("let mut {variable}: {} = 0;\n", word_type(is_wide))
    }

    fn assign(&self, variable: &str, word: &str, widens: bool) -> String {
        format!("{variable} = {word}{};\n", if widens { " as u64" } else { "" })
    }

    fn narrow(&self, word: &str) -> String {
        format!("{word} as u32")
    }

    fn word_at(&self, size: usize, at: &str) -> String {
        format!("(u{}::from_le_bytes(core.get({at})?) as {})", size * 8, word_type(size == 8))
    }

    fn put_word(&self, size: usize, at: &str, word: &str) -> String {
        format!("core.put({at}, &(({word}) as u{}).to_le_bytes())?;\n", size * 8)
    }

    fn scalar_of(&self, shape: &Shape, word: &str) -> String {
        match shape {
            Shape::Integer(name) => format!("{word} as {}", name.replace('s', "i")),
            Shape::Enum(name, _) => format!("case_of(&{}, {word})?", name.to_shouty_snake_case()),
            Shape::Flags(name, _) => format!("flags_of(&{}, {word})", name.to_shouty_snake_case()),
            _ => format!("{word} != 0"),
        }
    }

    fn word_of(&self, shape: &Shape, value: &str) -> String {
        match shape {
            Shape::Flags(..) => format!("{value}.as_array()[0]"),
            _ => format!("{value} as {}", word_type(matches!(shape, Shape::Integer("u64" | "s64")))),
        }
    }

    fn bytes_at(&self, shape: &Shape, start: &str, length: &str, lent: bool) -> String {
        let method = if matches!(shape, Shape::Text) { "text" } else { "bytes" };
        format!("core.{method}({start}, {length})?{}", if lent { "" } else { ".to_owned()" })
    }

    fn put_bytes(&self, _: &Shape, list: &str, value: &str) -> String {
        self.define(list, &format!("core.pass({value}.as_ref())?"))
    }

    fn list_at(&self, start: &str, length: &str, size: usize, at: &str, item: &str) -> String {
        format!("core.list({start}, {length}, {size}, |{at}| Ok({item}))?")
    }

    fn put_list(&self, list: &str, value: &str, (size, align): (usize, usize), each: Each) -> String {
        let Each { item, at, body } = each;
        self.define(
            list,
            &format!("core.pass_list(&{value}[..], {size}, {align}, |core, {item}, {at}| {{ {body} Ok(()) }})?"),
        )
    }

    fn bound(&self, variable: &str) -> String {
        format!("(*{variable})")
    }

    fn fields(&self, name: Option<&str>, fields: Vec<(&Member, String)>) -> String {
        let Some(name) = name else { return format!("({})", listed(fields.into_iter().map(|(_, value)| value))) };
        let fields = fields.iter().map(|(field, value)| format!("{}: {value}", self.name(&field.name)));
        format!("{} {{ {} }}", name.to_upper_camel_case(), listed(fields))
    }

    fn field(&self, _: Option<&str>, value: &str, field: &str) -> String {
        format!("{value}.{}", self.name(field))
    }

    fn select(&self, choice: Choice, tag: &str, cases: Vec<(&Member, Option<String>)>) -> String {
        let arms =
            (0..).zip(cases).map(|(tag, (own, held))| format!("{tag} => {}", case(choice, own, held.as_deref())));
        format!("match {tag} {{ {} _ => return Err(malformed()) }}", listed(arms))
    }

    fn branch(&self, choice: Choice, value: &str, payload: &str, cases: Vec<(&Member, String)>) -> String {
        let arms =
            cases.iter().map(|(own, body)| format!("{} => {{ {body} }}", case(choice, own, own.ty.map(|_| payload))));
        format!("match &{value} {{ {} }}\n", listed(arms))
    }

    fn call(&self, export: &str, words: &[(String, bool)], result: Option<bool>) -> String {
        let (words, result) = (listed(words.iter().map(|(word, _)| word.clone())), result.map_or("()", word_type));
        format!("core.call::<_, {result}>({}, {export:?}, ({words}))?", self.slot())
    }
}

impl Rust {
    fn slot(&self) -> usize {
        self.0.replace(self.0.get() + 1)
    }
}

fn type_name(package: &Package, ty: Option<Type>, lent: bool) -> String {
    let inner = |ty| type_name(package, ty, false);
    match (ty.map(|ty| package.shape(ty)), lent) {
        (None, _) => "()".into(),
        (Some(Shape::Bool), _) => "bool".into(),
        (Some(Shape::Integer(name)), _) => name.replace('s', "i"),
        (Some(Shape::Text), true) => "&str".into(),
        (Some(Shape::Text), false) => "String".into(),
        (Some(Shape::Bytes), true) => "&[u8]".into(),
        (Some(Shape::Bytes), false) => "Vec<u8>".into(),
        (Some(Shape::List(item)), true) => format!("&[{}]", inner(Some(item))),
        (Some(Shape::List(item)), false) => format!("Vec<{}>", inner(Some(item))),
        (Some(Shape::Fields(None, fields)), _) => format!("({})", listed(fields.iter().map(|field| inner(field.ty)))),
        (Some(Shape::Cases(Choice::Option, cases)), _) => format!("Option<{}>", inner(cases[1].ty)),
        (Some(Shape::Cases(Choice::Result, cases)), _) => {
            format!("Result<{}, {}>", inner(cases[0].ty), inner(cases[1].ty))
        }
        (
            Some(
                Shape::Enum(name, _)
                | Shape::Flags(name, _)
                | Shape::Fields(Some(name), _)
                | Shape::Cases(Choice::Variant(name), _),
            ),
            _,
        ) => name.to_upper_camel_case(),
    }
}

/// A function's parameters: their names, and their types.
fn params(package: &Package, function: &Function, lent: bool) -> (Vec<String>, Vec<String>) {
    function.params.iter().map(|param| (param.name.to_snake_case(), type_name(package, Some(param.ty), lent))).unzip()
}

fn declared((names, types): &(Vec<String>, Vec<String>)) -> String {
    listed(names.iter().zip(types).map(|(name, ty)| format!("{name}: {ty}")))
}

/// All that the Rust host needs of a world.
pub fn host(package: &Package, world: &World) -> String {
    let abi = Abi::new(package, Rust(Cell::new(1)));
    let mut code = String::from(
        "#![allow(unused, clippy::all, reason = \"the generator writes one form for all cases\")]\n\n\
         use super::core::{Core, State, case_of, flags_of, malformed};\nuse super::imports::{Emit, with_host};\n\
         use super::{Damage, Entry, Memory};\nuse crate::error::Error;\nuse crate::wit::*;\n\n",
    );
    let mut passed = String::new();
    for interface in &world.exports {
        let Some(module) = interface.module() else {
            let methods: String =
                interface.functions.iter().map(|function| method(&abi, interface, function)).collect();
            let (name, id) = (interface.name.to_upper_camel_case(), &interface.id);
            code += &format!(
                "\n/// A job's `{id}`.\n#[derive(Clone, Copy)]\npub struct {name}<'j>(pub(crate) Entry<'j>);\n\nimpl {name}<'_> {{\n{methods}}}\n"
            );
            code += &if interface.name == "calls" { component_linker(package, interface) } else { String::new() };
            continue;
        };
        for function in &interface.functions {
            let (name, export) = (function.name.to_snake_case(), format!("{}#{}", interface.id, function.name));
            let (slot, params) =
                (abi.language.slot(), declared(&params(package, function, false)).replace("extent: u32,", ""));
            passed += &format!("        $link!({module:?}, {name:?}, {slot}, {export:?}, ({params}));\n");
        }
    }

    let imports = world
        .imports
        .iter()
        .flat_map(|interface| interface.functions.iter().map(|function| import(&abi, interface, function)));
    let (imports, slots) = (imports.collect::<String>(), abi.language.slot());
    let tables = tables(package, &format!("{code}{imports}"));
    format!(
        "{code}\n{tables}\n/// Tells `$link` of each import of a program: its module and name, its export's slot and name, and its parameters.\n\
         macro_rules! program_imports {{\n    ($link:ident) => {{\n{passed}    }};\n}}\npub(crate) use program_imports;\n\n\
         pub const SLOTS: usize = {slots};\n\n\
         pub fn link_imports(linker: &mut wasmtime::Linker<State>) -> wasmtime::Result<()> {{\n{imports}Ok(()) }}"
    )
}

/// Each enum's cases and each set of flags that `code` looks up by number.
fn tables(package: &Package, code: &str) -> String {
    let table = |(shape, _)| {
        let (name, members, spell): (_, _, fn(&str) -> String) = match shape {
            Shape::Enum(name, cases) => (name, cases, str::to_upper_camel_case),
            Shape::Flags(name, flags) => (name, flags, str::to_shouty_snake_case),
            _ => return None,
        };
        let (table, ty) = (name.to_shouty_snake_case(), name.to_upper_camel_case());
        let all = listed(members.iter().map(|member| format!("{ty}::{}", spell(&member.name))));
        code.contains(&format!("&{table},")).then(|| format!("static {table}: [{ty}; {}] = [{all}];\n", members.len()))
    };
    package.definitions().filter_map(table).collect()
}

/// The parameter `caller` comes from the entry. A trap is EDAMAGE, where the function can fail with an errno.
fn method(abi: &Abi<Rust>, interface: &Interface, function: &Function) -> String {
    let (package, Body { before, call }) = (abi.package, abi.call_export(interface, function));
    let docs: String =
        function.docs.contents.iter().flat_map(|docs| docs.lines()).map(|line| format!("/// {line}\n")).collect();
    let params = declared(&params(package, function, true)).replace("caller: Caller,", "");
    let ((ok, err), answer) = (package.outcome(function), if function.result.is_some() { "answer" } else { "()" });
    let (failure, flatten) = match err.map(|err| type_name(package, Some(err), false)).as_deref() {
        None => ("Damage", ""),
        Some("Errno") => ("Errno", "?"),
        Some(_) => ("Error", "?.map_err(Error::from)"),
    };
    // What cannot fail is not public as it is, since a broken job must still answer.
    let name = match (interface.name, err) {
        ("calls", None) => format!("pub(crate) fn try_{}", function.name.to_snake_case()),
        _ => format!("pub fn {}", function.name.to_snake_case()),
    };
    let (lent, arguments) = match (interface.name, function.name.as_str()) {
        ("adapter", "read" | "write" | "read-entries") | ("waits", "resume") => {
            ("memory: &mut Memory,", "memory, None")
        }
        ("control", "save") => ("emit: &mut Emit,", "&mut Memory::none(), Some(emit)"),
        _ => ("", "&mut Memory::none(), None"),
    };
    let ok = type_name(package, ok, false);
    format!(
        "{docs}{name}(self, {lent}{params}) -> Result<{ok}, {failure}> {{ let caller = self.0.caller;\n\
         self.0.enter({arguments}, |core| {{ {before}{call} Ok({answer}) }}){flatten} }}\n\n"
    )
}

/// Gives a component the calls that never wait.
fn component_linker(package: &Package, interface: &Interface) -> String {
    let link = |function: &&Function| {
        let (wit, name, (names, types)) =
            (&function.name, function.name.to_snake_case(), params(package, function, false));
        let lend = |(name, param): (&String, &wit_parser::Param)| {
            format!("{}{name}", if package.has_list(param.ty) { "&" } else { "" })
        };
        let arguments = listed(names.iter().zip(&function.params).map(lend));
        let (names, types) = (listed(names), listed(types));
        format!(
            "instance.func_wrap({wit:?}, move |mut store: wasmtime::StoreContextMut<T>, ({names}): ({types})| \
             Ok((calls(store.data_mut()).{name}({arguments}),)))?;\n"
        )
    };
    let links: String =
        interface.functions.iter().filter(|function| !WAITING.contains(&&*function.name)).map(link).collect();
    format!(
        "\npub fn link_calls<T: 'static>(instance: &mut wasmtime::component::LinkerInstance<T>, \
         calls: impl Fn(&mut T) -> Calls + Copy + Send + Sync + 'static) -> wasmtime::Result<()> {{\n{links}Ok(()) }}\n"
    )
}

fn import(abi: &Abi<Rust>, interface: &Interface, function: &Function) -> String {
    let Import { words, arguments, store, returned } = abi.serve_import(function);
    let words = listed(words.iter().map(|(word, is_wide)| format!("{word}: {}", word_type(*is_wide))));
    let (id, wit, name) = (&interface.id, &function.name, function.name.to_snake_case());
    let core = if wit == DIRECT { "core," } else { "" };
    let (arguments, returned) = (listed(arguments), returned.unwrap_or("()".into()));
    format!(
        "linker.func_wrap({id:?}, {wit:?}, |mut caller: wasmtime::Caller<State>, {words}| with_host(&mut Core::of(&mut caller), |core, host| {{\n\
         let answer = host.{name}({core}{arguments}); {store} Ok({returned}) }}))?;\n"
    )
}

/// Exports the interfaces that programs import, each function through the guest's own of the same name.
pub fn guest(package: &Package, world: &World) -> String {
    let export = |interface: &Interface, function: &Function| {
        let (name, params) = (function.name.to_snake_case(), params(package, function, false));
        format!(
            "fn {name}({}) -> u32 {{ crate::serve(extent, |call| call.{}({})) }}\n",
            declared(&params),
            guest_method(interface, function),
            params.0[1..].join(",")
        )
    };
    let implement = |interface: &Interface| {
        let name = interface.name;
        let functions: String = interface.functions.iter().map(|function| export(interface, function)).collect();
        format!(
            "impl crate::bindings::exports::sandtree::fs::{name}::Guest for crate::Filesystem {{\n{functions}}}\n\n"
        )
    };
    world.exports.iter().filter(|interface| interface.module().is_some()).map(implement).collect()
}

/// Exports the same functions just as a module imports them, for `compose`.
pub fn virtual_exports(package: &Package, world: &World) -> String {
    let mut code = String::from("#![expect(unsafe_code, reason = \"no other symbol has these names\")]\n\n");
    for (interface, module) in world.exports.iter().filter_map(|interface| Some((interface, interface.module()?))) {
        for function in &interface.functions {
            let (name, params) = (function.name.to_snake_case(), params(package, function, false));
            code += &format!(
                "#[unsafe(export_name = \"{module}::{name}\")]\n\
                 extern \"C\" fn {}_{name}({}) -> u32 {{ crate::module::serve(|call| call.{}({})) }}\n",
                interface.name,
                declared(&params).replace("extent: u32,", ""),
                guest_method(interface, function),
                params.0[1..].join(",")
            );
        }
    }
    code
}

fn guest_method(interface: &Interface, function: &Function) -> String {
    format!("{}{}", if interface.name == "unstable" { "unstable_" } else { "" }, function.name.to_snake_case())
}
