//! The package in `wit/`, as the generator sees it.

use std::path::Path;

use anyhow::Result;
use wit_parser::{Docs, Function, Int, Resolve, SizeAlign, Type, TypeDefKind, WorldItem};

pub struct Package {
    pub resolve: Resolve,
    pub sizes: SizeAlign,
}

/// A type, with its aliases followed.
pub enum Shape<'p> {
    Bool,
    /// By its name in WIT, as in `s64`.
    Integer(&'static str),
    Enum(&'p str, Vec<Member<'p>>),
    Flags(&'p str, Vec<Member<'p>>),
    Text,
    Bytes,
    List(Type),
    /// A record, or without a name a tuple.
    Fields(Option<&'p str>, Vec<Member<'p>>),
    Cases(Choice<'p>, Vec<Member<'p>>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Choice<'p> {
    Option,
    Result,
    Variant(&'p str),
}

/// A field, a case or a flag.
pub struct Member<'p> {
    pub name: String,
    pub ty: Option<Type>,
    pub docs: Option<&'p Docs>,
}

pub struct World<'p> {
    pub imports: Vec<Interface<'p>>,
    pub exports: Vec<Interface<'p>>,
}

pub struct Interface<'p> {
    pub name: &'p str,
    /// As in `sandtree:fs/calls@0.1.0`.
    pub id: String,
    pub functions: Vec<&'p Function>,
}

impl Interface<'_> {
    /// The core module that programs import it from, if a host only passes its integers through.
    pub fn module(&self) -> Option<&'static str> {
        match self.name {
            "preview1" => Some("wasi_snapshot_preview1"),
            "unstable" => Some("wasi_unstable"),
            "sdk" => Some("sandtree"),
            _ => None,
        }
    }

    /// How long a list or string may be that a function is given. The guest must allocate it before it can
    /// refuse it, and still refuses what has been cut to this.
    pub fn cut(&self, function: &Function) -> Option<usize> {
        match (self.name, function.name.as_str()) {
            ("calls", "write") => Some(1 << 20),
            ("calls", "encode" | "decode") => Some((1 << 20) + 1),
            ("calls" | "adapter", _) => Some(32 << 10),
            _ => None,
        }
    }
}

impl Package {
    pub fn load(directory: &Path) -> Result<Self> {
        let (mut resolve, mut sizes) = (Resolve::new(), SizeAlign::default());
        resolve.push_dir(directory)?;
        sizes.fill(&resolve);
        Ok(Self { resolve, sizes })
    }

    pub fn world(&self, name: &str) -> World<'_> {
        let (_, world) = self.resolve.worlds.iter().find(|(_, world)| world.name == name).expect("a world of wit/");
        let interface = |item: &WorldItem| {
            let WorldItem::Interface { id, .. } = *item else { return None };
            let (own, id) = (&self.resolve.interfaces[id], self.resolve.id_of(id)?);
            let functions = Some(own.functions.values().collect::<Vec<_>>()).filter(|all| !all.is_empty())?;
            Some(Interface { name: own.name.as_deref()?, id, functions })
        };
        let imports = world.imports.values().filter_map(interface).collect();
        World { imports, exports: world.exports.values().filter_map(interface).collect() }
    }

    /// Every type that is defined with a name, rather than as another.
    pub fn definitions(&self) -> impl Iterator<Item = (Shape<'_>, &Docs)> {
        let types = self.resolve.types.iter();
        let named = types.filter(|(_, own)| own.name.is_some() && !matches!(own.kind, TypeDefKind::Type(_)));
        named.map(|(id, own)| (self.shape(Type::Id(id)), &own.docs))
    }

    pub fn shape<'p>(&'p self, ty: Type) -> Shape<'p> {
        let own = match ty {
            Type::Bool => return Shape::Bool,
            Type::String => return Shape::Text,
            Type::U8 => return Shape::Integer("u8"),
            Type::U16 => return Shape::Integer("u16"),
            Type::U32 => return Shape::Integer("u32"),
            Type::S32 => return Shape::Integer("s32"),
            Type::U64 => return Shape::Integer("u64"),
            Type::S64 => return Shape::Integer("s64"),
            Type::Id(id) => &self.resolve.types[id],
            other => panic!("no bindings are generated for {other:?}"),
        };
        let name = own.name.as_deref().unwrap_or_default();
        let member = |name: &String, ty, docs: &'p Docs| Member { name: name.clone(), ty, docs: Some(docs) };
        let plain = |(name, ty): (&str, _)| Member { name: name.into(), ty, docs: None };
        match &own.kind {
            TypeDefKind::Type(ty) => self.shape(*ty),
            TypeDefKind::List(Type::U8) => Shape::Bytes,
            TypeDefKind::List(ty) => Shape::List(*ty),
            TypeDefKind::Enum(own) => {
                Shape::Enum(name, own.cases.iter().map(|m| member(&m.name, None, &m.docs)).collect())
            }
            TypeDefKind::Flags(own) => {
                Shape::Flags(name, own.flags.iter().map(|m| member(&m.name, None, &m.docs)).collect())
            }
            TypeDefKind::Record(own) => {
                Shape::Fields(Some(name), own.fields.iter().map(|m| member(&m.name, Some(m.ty), &m.docs)).collect())
            }
            TypeDefKind::Tuple(own) => {
                Shape::Fields(None, (0..).zip(&own.types).map(|(i, ty)| plain((&i.to_string(), Some(*ty)))).collect())
            }
            TypeDefKind::Variant(own) => {
                Shape::Cases(Choice::Variant(name), own.cases.iter().map(|m| member(&m.name, m.ty, &m.docs)).collect())
            }
            TypeDefKind::Option(ty) => {
                Shape::Cases(Choice::Option, [("none", None), ("some", Some(*ty))].map(plain).into())
            }
            TypeDefKind::Result(own) => {
                Shape::Cases(Choice::Result, [("ok", own.ok), ("err", own.err)].map(plain).into())
            }
            other => panic!("no bindings are generated for a {}", other.as_str()),
        }
    }

    pub fn size(&self, ty: Type) -> usize {
        self.sizes.size(&ty).size_wasm32()
    }

    /// Where a case's value lies, after its one-byte tag.
    pub fn payload_offset(&self, cases: &[Member]) -> usize {
        assert!(cases.len() <= 256, "a tag has one byte");
        self.sizes.payload_offset(Int::U8, cases.iter().map(|case| case.ty.as_ref())).size_wasm32()
    }

    /// Whether a value of this type owns memory.
    pub fn has_list(&self, ty: Type) -> bool {
        match self.shape(ty) {
            Shape::Text | Shape::Bytes | Shape::List(_) => true,
            Shape::Fields(_, all) | Shape::Cases(_, all) => all.iter().filter_map(|m| m.ty).any(|ty| self.has_list(ty)),
            _ => false,
        }
    }

    /// What a function gives, and how it can fail.
    pub fn outcome(&self, function: &Function) -> (Option<Type>, Option<Type>) {
        match function.result.map(|ty| self.shape(ty)) {
            Some(Shape::Cases(Choice::Result, cases)) => (cases[0].ty, cases[1].ty),
            _ => (function.result, None),
        }
    }
}
