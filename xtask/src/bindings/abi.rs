//! The canonical ABI: the code that moves a value into a core module, and out of it. Every size and offset is
//! wit-parser's. Generated code reaches the module through a variable named `core`.

use std::cell::Cell;

use wit_parser::abi::{AbiVariant, FlatTypes, WasmType};
use wit_parser::{Function, Type};

use super::shape::{Choice, Interface, Member, Package, Shape};

/// The one import that writes to the module's memory itself, and so is given `core` first.
pub const DIRECT: &str = "load-into";

/// How a language spells things. A *word* is a core integer of 32 or 64 bits. Methods that take `size` bytes at
/// `at` get an expression for the address. Those that are named as commands give statements.
pub trait Language {
    fn name(&self, wit: &str) -> String;
    fn define(&self, variable: &str, value: &str) -> String;
    /// Shortens the list or text in a parameter.
    fn cut(&self, shape: &Shape, variable: &str, length: usize) -> String;
    /// Defines a word that starts as zero, and can be `assign`ed to.
    fn declare(&self, variable: &str, is_wide: bool) -> String;
    fn assign(&self, variable: &str, word: &str, widens: bool) -> String;
    /// The low half of a word of 64 bits.
    fn narrow(&self, word: &str) -> String;

    fn word_at(&self, size: usize, at: &str) -> String;
    fn put_word(&self, size: usize, at: &str, word: &str) -> String;
    /// For a bool, an integer, an enum or flags.
    fn scalar_of(&self, shape: &Shape, word: &str) -> String;
    fn word_of(&self, shape: &Shape, value: &str) -> String;

    /// Text or bytes, which are copied unless they are `lent`.
    fn bytes_at(&self, shape: &Shape, start: &str, length: &str, lent: bool) -> String;
    /// Copies text or bytes in, and defines `list` as their address and length.
    fn put_bytes(&self, shape: &Shape, list: &str, value: &str) -> String;
    /// `item` reads one from the address `at`.
    fn list_at(&self, start: &str, length: &str, size: usize, at: &str, item: &str) -> String;
    /// As `put_bytes`. `each` puts the variable `item` at the address `at`.
    fn put_list(&self, list: &str, value: &str, layout: (usize, usize), each: Each) -> String;
    /// The value that a loop or a `branch` has bound to a variable.
    fn bound(&self, variable: &str) -> String;

    fn fields(&self, name: Option<&str>, fields: Vec<(&Member, String)>) -> String;
    fn field(&self, name: Option<&str>, value: &str, field: &str) -> String;
    /// The case with this tag, each with its value if it has one.
    fn select(&self, choice: Choice, tag: &str, cases: Vec<(&Member, Option<String>)>) -> String;
    /// Runs the statements of a value's case, with what the case holds in the variable `payload`.
    fn branch(&self, choice: Choice, value: &str, payload: &str, cases: Vec<(&Member, String)>) -> String;

    /// Calls an export with these words, and gives the word that it returns.
    fn call(&self, export: &str, words: &[(String, bool)], result: Option<bool>) -> String;
}

pub struct Each {
    pub item: String,
    pub at: String,
    pub body: String,
}

pub struct Abi<'p, L> {
    pub package: &'p Package,
    pub language: L,
    variables: Cell<usize>,
}

/// The two halves of a function's body.
pub struct Body {
    /// Statements that pass the arguments.
    pub before: String,
    /// Statements that make the call, and define `answer` if it has a result.
    pub call: String,
}

/// The parts of a core function that serves an import.
pub struct Import {
    /// Its parameters, and whether each has 64 bits.
    pub words: Vec<(String, bool)>,
    /// What they make for the host's function, whose result is to be named `answer`.
    pub arguments: Vec<String>,
    /// Statements that give the module that result.
    pub store: String,
    /// Or else, the word to return.
    pub returned: Option<String>,
}

fn is_wide(ty: &WasmType) -> bool {
    matches!(ty, WasmType::I64 | WasmType::PointerOrI64)
}

fn offset(at: &str, by: usize) -> String {
    if by == 0 { at.into() } else { format!("{at} + {by}") }
}

impl<'p, L: Language> Abi<'p, L> {
    pub fn new(package: &'p Package, language: L) -> Self {
        Self { package, language, variables: Cell::new(0) }
    }

    fn fresh(&self, stem: &str) -> String {
        format!("{stem}{}", self.variables.replace(self.variables.get() + 1))
    }

    fn offsets(&self, types: &[Type]) -> Vec<usize> {
        self.package.sizes.field_offsets(types).into_iter().map(|(offset, _)| offset.size_wasm32()).collect()
    }

    fn laid_out<'m>(&self, fields: &'m [Member]) -> impl Iterator<Item = (&'m Member<'m>, (Type, usize))> {
        let types: Vec<_> = fields.iter().filter_map(|field| field.ty).collect();
        let offsets = self.offsets(&types);
        fields.iter().zip(types.into_iter().zip(offsets))
    }

    /// For each word that a value is flattened to, whether it has 64 bits.
    fn widths(&self, ty: Type) -> Vec<bool> {
        let mut room = [WasmType::I32; 64];
        let mut flat = FlatTypes::new(&mut room);
        self.package.resolve.push_flat(&ty, &mut flat);
        flat.to_vec().iter().map(is_wide).collect()
    }

    /// Reads a value from memory.
    fn load(&self, ty: Type, at: &str) -> String {
        let (language, shape) = (&self.language, self.package.shape(ty));
        match &shape {
            Shape::Text | Shape::Bytes | Shape::List(_) => {
                self.lift_list(&shape, &language.word_at(4, at), &language.word_at(4, &offset(at, 4)), false)
            }
            Shape::Fields(name, fields) => {
                let load = |(field, (ty, by))| (field, self.load(ty, &offset(at, by)));
                language.fields(*name, self.laid_out(fields).map(load).collect())
            }
            Shape::Cases(choice, cases) => {
                let payload = offset(at, self.package.payload_offset(cases));
                let cases = cases.iter().map(|case| (case, case.ty.map(|ty| self.load(ty, &payload))));
                language.select(*choice, &language.word_at(1, at), cases.collect())
            }
            scalar => language.scalar_of(scalar, &language.word_at(self.package.size(ty), at)),
        }
    }

    /// Makes a value of the next words. Text and bytes are copied unless they are `lent`.
    fn lift(&self, ty: Type, words: &mut &[(String, bool)], lent: bool) -> String {
        let (language, shape) = (&self.language, self.package.shape(ty));
        let mut next = |needs_wide: bool| {
            let (word, is_wide) = words.split_off_first().expect("a word for each flat type");
            if *is_wide && !needs_wide { language.narrow(word) } else { word.clone() }
        };
        match &shape {
            Shape::Text | Shape::Bytes | Shape::List(_) => self.lift_list(&shape, &next(false), &next(false), lent),
            Shape::Fields(name, fields) => {
                let fields = self.laid_out(fields).map(|(field, (ty, _))| (field, self.lift(ty, words, false)));
                language.fields(*name, fields.collect())
            }
            Shape::Cases(choice, cases) => {
                let tag = next(false);
                let shared = words.split_off(..self.widths(ty).len() - 1).expect("a word for each flat type");
                let cases = cases.iter().map(|case| (case, case.ty.map(|ty| self.lift(ty, &mut &*shared, false))));
                language.select(*choice, &tag, cases.collect())
            }
            scalar => language.scalar_of(scalar, &next(self.package.size(ty) == 8)),
        }
    }

    fn lift_list(&self, shape: &Shape, start: &str, length: &str, lent: bool) -> String {
        let Shape::List(item) = *shape else { return self.language.bytes_at(shape, start, length, lent) };
        let at = self.fresh("at");
        self.language.list_at(start, length, self.package.size(item), &at, &self.load(item, &at))
    }

    /// Writes a value to memory.
    fn store(&self, ty: Type, value: &str, at: &str) -> String {
        let (language, shape) = (&self.language, self.package.shape(ty));
        match &shape {
            Shape::Text | Shape::Bytes | Shape::List(_) => {
                let (code, [start, length]) = self.lower_list(&shape, value);
                code + &language.put_word(4, at, &start) + &language.put_word(4, &offset(at, 4), &length)
            }
            Shape::Fields(name, fields) => self
                .laid_out(fields)
                .map(|(field, (ty, by))| self.store(ty, &language.field(*name, value, &field.name), &offset(at, by)))
                .collect(),
            Shape::Cases(choice, cases) => {
                let payload = offset(at, self.package.payload_offset(cases));
                let store = |ty, held: &str| self.store(ty, held, &payload);
                self.branch(*choice, cases, value, |tag| language.put_word(1, at, tag), store)
            }
            scalar => language.put_word(self.package.size(ty), at, &language.word_of(scalar, value)),
        }
    }

    /// Assigns a value to the first of these words, each of which may be wider than it needs.
    fn lower(&self, ty: Type, value: &str, words: &[(String, bool)]) -> String {
        let (language, shape) = (&self.language, self.package.shape(ty));
        let assign = |(variable, is_wide): &(String, bool), word: &str, was_wide: bool| {
            language.assign(variable, word, *is_wide && !was_wide)
        };
        match &shape {
            Shape::Text | Shape::Bytes | Shape::List(_) => {
                let (code, [start, length]) = self.lower_list(&shape, value);
                code + &assign(&words[0], &start, false) + &assign(&words[1], &length, false)
            }
            Shape::Fields(name, fields) => {
                let values =
                    self.laid_out(fields).map(|(field, (ty, _))| (ty, language.field(*name, value, &field.name)));
                self.lower_all(values, words)
            }
            Shape::Cases(choice, cases) => {
                let lower = |ty, held: &str| self.lower(ty, held, &words[1..]);
                self.branch(*choice, cases, value, |tag| assign(&words[0], tag, false), lower)
            }
            scalar => assign(&words[0], &language.word_of(scalar, value), self.package.size(ty) == 8),
        }
    }

    fn lower_all(&self, values: impl Iterator<Item = (Type, String)>, mut words: &[(String, bool)]) -> String {
        let mut lower = |(ty, value): (Type, String)| {
            self.lower(ty, &value, words.split_off(..self.widths(ty).len()).expect("a word for each flat type"))
        };
        values.map(&mut lower).collect()
    }

    /// Also gives the words for the list's address and length.
    fn lower_list(&self, shape: &Shape, value: &str) -> (String, [String; 2]) {
        let list = self.fresh("list");
        let code = if let Shape::List(ty) = *shape {
            let (item, at) = (self.fresh("item"), self.fresh("at"));
            let body = self.store(ty, &self.language.bound(&item), &at);
            let layout = (self.package.size(ty), self.package.sizes.align(&ty).align_wasm32());
            self.language.put_list(&list, value, layout, Each { item, at, body })
        } else {
            self.language.put_bytes(shape, &list, value)
        };
        (code, ["address", "length"].map(|field| format!("{list}.{field}")))
    }

    fn branch(
        &self,
        choice: Choice,
        cases: &[Member],
        value: &str,
        put_tag: impl Fn(&str) -> String,
        put_payload: impl Fn(Type, &str) -> String,
    ) -> String {
        let payload = self.fresh("case");
        let arms = (0..).zip(cases).map(|(tag, case)| {
            let rest = case.ty.map(|ty| put_payload(ty, &self.language.bound(&payload)));
            (case, put_tag(&tag.to_string()) + &rest.unwrap_or_default())
        });
        self.language.branch(choice, value, &payload, arms.collect())
    }

    /// The body of a function that calls an export, with the arguments in variables of the parameters' names.
    pub fn call_export(&self, interface: &Interface, function: &Function) -> Body {
        self.variables.set(0);
        let (language, export) = (&self.language, format!("{}#{}", interface.id, function.name));
        let signature = self.package.resolve.wasm_signature(AbiVariant::GuestExport, function);
        let words: Vec<_> = signature.params.iter().map(|ty| (self.fresh("word"), is_wide(ty))).collect();
        let values = function.params.iter().map(|param| (param.ty, language.name(&param.name)));

        let mut before: String = words.iter().map(|(word, is_wide)| language.declare(word, *is_wide)).collect();
        if signature.indirect_params {
            let types: Vec<_> = values.clone().map(|(ty, _)| ty).collect();
            let layout = self.package.sizes.record(&types);
            let body =
                values.zip(self.offsets(&types)).map(|((ty, value), by)| self.store(ty, &value, &offset("at", by)));
            // They are passed as a list of one record.
            let each = Each { item: "_item".into(), at: "at".into(), body: body.collect() };
            before += &language.put_list("all", "[0]", (layout.size.size_wasm32(), layout.align.align_wasm32()), each);
            before += &language.assign(&words[0].0, "all.address", false);
        } else {
            for ((ty, name), length) in values.clone().zip(interface.cut(function).into_iter().cycle()) {
                before.extend(self.package.has_list(ty).then(|| language.cut(&self.package.shape(ty), &name, length)));
            }
            before += &self.lower_all(values, &words);
        }

        let returned = language.call(&export, &words, signature.results.first().map(is_wide));
        let Some(ty) = function.result else { return Body { before, call: returned + ";\n" } };
        let word = [("out".into(), signature.results.first().is_some_and(is_wide))];
        let answer = if signature.retptr { self.load(ty, "out") } else { self.lift(ty, &mut &word[..], false) };
        let mut call = language.define("out", &returned) + &language.define("answer", &answer);
        if self.package.has_list(ty) {
            call += &(language.call(&format!("cabi_post_{export}"), &[("out".into(), false)], None) + ";\n");
        }
        Body { before, call }
    }

    pub fn serve_import(&self, function: &Function) -> Import {
        self.variables.set(0);
        let signature = self.package.resolve.wasm_signature(AbiVariant::GuestImport, function);
        let words: Vec<_> = signature.params.iter().map(|ty| (self.fresh("word"), is_wide(ty))).collect();
        let mut rest = &words[..];
        let arguments = function.params.iter().map(|param| self.lift(param.ty, &mut rest, true)).collect();
        let (store, returned) = match (function.result, rest.first()) {
            (Some(ty), Some((out, _))) => {
                let at = self.language.scalar_of(&Shape::Integer("u32"), out);
                (self.language.define("out", &at) + &self.store(ty, "answer", "out"), None)
            }
            (ty, _) => (String::new(), ty.map(|ty| self.language.word_of(&self.package.shape(ty), "answer"))),
        };
        Import { words, arguments, store, returned }
    }
}
