//! The function that a module's threads run: `_start`, or one that the user names.

use std::ffi::OsStr;

use wasmparser::{Parser, Payload};
use wasmtime::{AsContextMut, Instance, Module, Val, ValType, bail};

use crate::error::Error;
use crate::escaped::Escaped;
use crate::thread::Context;

const START: &str = "_start";
/// What a reactor needs before any other call.
const INITIALIZE: &str = "_initialize";

pub enum Entry {
    Start,
    /// Its start function is all of it.
    Instantiation,
    Invoked {
        name: String,
        params: Vec<ValType>,
    },
}

impl Entry {
    pub fn of_command(module: &Module, bytes: &[u8]) -> wasmtime::Result<Self> {
        let is_start_function = |payload| matches!(payload, Ok(Payload::StartSection { .. }));
        match module.get_export(START).as_ref().and_then(|export| export.func()) {
            Some(start) if start.params().len() + start.results().len() == 0 => Ok(Self::Start),
            None if Parser::new(0).parse_all(bytes).any(is_start_function) => Ok(Self::Instantiation),
            _ => bail!("it is not a command: it exports no `{START}` function{}", choices(module)),
        }
    }

    pub fn named(module: &Module, name: &str) -> wasmtime::Result<Self> {
        let Some(wasmtime::ExternType::Func(function)) = module.get_export(name) else {
            bail!("it exports no function named `{name}`{}", choices(module));
        };
        if let Some(param) = function.params().find(|param| !param.is_num()) {
            bail!("`{name}` takes a {param}, and only numbers can be given");
        }
        Ok(Self::Invoked { name: name.into(), params: function.params().collect() })
    }

    /// The function's arguments. Any further ones are for the program to read.
    pub fn parse_args(&self, context: &Context) -> Result<Vec<Val>, Error> {
        let Self::Invoked { name, params } = self else { return Ok(Vec::new()) };
        let types = params.iter().map(ValType::to_string).collect::<Vec<_>>().join(", ");
        let wrong = |what| Error::Setting(format!("`{}` takes ({types}), and {what}", Escaped(name.as_bytes())));
        let mut args = context.args().skip(1);
        let parse_next = |(index, param)| {
            let arg = args.next().ok_or_else(|| wrong(format!("argument {} is missing", index + 1)))?;
            parse(param, arg).ok_or_else(|| wrong(format!("`{}` is no {param}", Escaped(arg.as_encoded_bytes()))))
        };
        params.iter().enumerate().map(parse_next).collect()
    }

    /// Calls it, and gives the lines to print for its results.
    pub fn call(&self, mut store: impl AsContextMut, instance: Instance, args: &[Val]) -> wasmtime::Result<String> {
        let name = match self {
            Self::Start => START,
            Self::Instantiation => INITIALIZE,
            Self::Invoked { name, .. } => {
                if let Some(initialize) = instance.get_func(&mut store, INITIALIZE).filter(|_| name != INITIALIZE) {
                    initialize.typed::<(), ()>(&store)?.call(&mut store, ())?;
                }
                name
            }
        };
        let Some(function) = instance.get_func(&mut store, name) else { return Ok(String::new()) };
        let mut results = vec![Val::I32(0); function.ty(&store).results().len()];
        function.call(&mut store, args, &mut results)?;
        Ok(results.iter().map(|result| show(result) + "\n").collect())
    }
}

/// The end of a message, with some functions that could be invoked.
fn choices(module: &Module) -> String {
    const SHOWN_MAX: usize = 8;
    let functions = module.exports().filter(|export| export.ty().func().is_some() && export.name() != INITIALIZE);
    let mut names: Vec<_> = functions.map(|export| export.name()).take(SHOWN_MAX + 1).collect();
    if let Some(further) = names.get_mut(SHOWN_MAX) {
        *further = "...";
    }
    if names.is_empty() { String::new() } else { format!("; --invoke can call {}", names.join(", ")) }
}

/// WebAssembly's integers have no sign, so either reading of their bits will do.
fn parse(param: &ValType, arg: &OsStr) -> Option<Val> {
    let text = arg.to_str()?;
    let integer = |bits: u32| {
        let hex = text.strip_prefix("0x").or(text.strip_prefix("0X"));
        let number = hex.map_or_else(|| text.parse(), |digits| i128::from_str_radix(digits, 16)).ok()?;
        (-1 << (bits - 1)..1 << bits).contains(&number).then_some(number)
    };
    match param {
        ValType::I32 => integer(32).map(|number| Val::I32(number as i32)),
        ValType::I64 => integer(64).map(|number| Val::I64(number as i64)),
        ValType::F32 => text.parse::<f32>().ok().map(Val::from),
        _ => text.parse::<f64>().ok().map(Val::from),
    }
}

/// As the `wasmtime` command prints it.
fn show(result: &Val) -> String {
    let reference = |is_null: bool, kind| format!("<{}{kind}ref>", if is_null { "null " } else { "" });
    match result {
        Val::I32(number) => number.to_string(),
        Val::I64(number) => number.to_string(),
        Val::F32(bits) => f32::from_bits(*bits).to_string(),
        Val::F64(bits) => f64::from_bits(*bits).to_string(),
        Val::V128(vector) => vector.as_u128().to_string(),
        Val::FuncRef(it) => reference(it.is_none(), "func"),
        Val::ExternRef(it) => reference(it.is_none(), "extern"),
        Val::AnyRef(it) => reference(it.is_none(), "any"),
        Val::ExnRef(it) => reference(it.is_none(), "exn"),
        Val::ContRef(it) => reference(it.is_none(), "cont"),
    }
}
