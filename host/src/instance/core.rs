//! What the generated bindings stand on: a core module's functions, memory and allocator. Nothing that the module
//! gives is trusted: a bad address or case is an error, as a trap is.

use std::any::Any;
use std::ops::{BitOr, Range};
use std::sync::atomic::AtomicPtr;
use std::thread::ThreadId;

use wasmtime::{AsContextMut, Instance, InstancePre, Memory, Result, Store, StoreContextMut};
use wasmtime::{TypedFunc, WasmParams, WasmResults, format_err};

use crate::wit::Span;

/// The data of the guest's `Store`.
#[derive(Default)]
pub struct State {
    exports: Option<(Instance, Memory)>,
    /// Each is a `TypedFunc`, found when it is first called: a job uses few, and is cheaper for it.
    functions: Vec<Option<Box<dyn Any + Send>>>,
    /// The `Host` of the call in progress. It is atomic only so that the `Store` is `Send`.
    host: AtomicPtr<()>,
    /// The only thread that may call, for the time being.
    pub paused_by: Option<ThreadId>,
}

impl State {
    pub fn instantiate(linked: &InstancePre<Self>, slots: usize) -> Result<Store<Self>> {
        let mut store = Store::new(linked.module().engine(), Self::default());
        let instance = linked.instantiate(&mut store)?;
        let memory = instance.get_memory(&mut store, "memory").ok_or_else(malformed)?;
        store.data_mut().exports = Some((instance, memory));
        store.data_mut().functions.resize_with(slots, || None);
        Ok(store)
    }
}

/// A component's main module. The others only link it to the component model.
pub fn module_of(component: &[u8]) -> Result<&[u8]> {
    let module = wasmparser::Parser::new(0).parse_all(component).find_map(|payload| match payload {
        Ok(wasmparser::Payload::ModuleSection { unchecked_range, .. }) => component.get(unchecked_range),
        _ => None,
    });
    module.ok_or_else(malformed)
}

#[cold]
pub fn malformed() -> wasmtime::Error {
    format_err!("the filesystem broke the canonical ABI")
}

pub fn case_of<T: Copy>(cases: &[T], index: u32) -> Result<T> {
    cases.get(index as usize).copied().ok_or_else(malformed)
}

pub fn flags_of<T: Copy + Default + BitOr<Output = T>>(all: &[T], bits: u32) -> T {
    (0..).zip(all).filter(|(bit, _)| bits >> bit & 1 == 1).fold(T::default(), |set, (_, flag)| set | *flag)
}

fn range(start: u32, length: usize) -> Range<usize> {
    start as usize..start as usize + length
}

pub struct Core<'s>(StoreContextMut<'s, State>);

impl<'s> Core<'s> {
    #[inline]
    pub fn of(store: &'s mut impl AsContextMut<Data = State>) -> Self {
        Self(store.as_context_mut())
    }

    #[inline]
    pub fn host(&mut self) -> &mut *mut () {
        self.0.data_mut().host.get_mut()
    }

    #[inline]
    pub fn call<P: WasmParams + 'static, R: WasmResults + 'static>(
        &mut self,
        slot: usize,
        name: &str,
        params: P,
    ) -> Result<R> {
        // The function cannot stay in the store that it is called with.
        let function = self.0.data_mut().functions[slot].take().map_or_else(|| self.find::<P, R>(name), Ok)?;
        let result = function.downcast_ref::<TypedFunc<P, R>>().ok_or_else(malformed)?.call(&mut self.0, params);
        self.0.data_mut().functions[slot] = Some(function);
        result
    }

    #[cold]
    fn find<P: WasmParams + 'static, R: WasmResults + 'static>(&mut self, name: &str) -> Result<Box<dyn Any + Send>> {
        Ok(Box::new(self.exports()?.0.get_typed_func::<P, R>(&mut self.0, name)?))
    }

    #[inline]
    fn exports(&self) -> Result<(Instance, Memory)> {
        self.0.data().exports.ok_or_else(malformed)
    }

    #[inline]
    pub fn bytes(&self, start: u32, length: u32) -> Result<&[u8]> {
        self.exports()?.1.data(&self.0).get(range(start, length as usize)).ok_or_else(malformed)
    }

    pub fn text(&self, start: u32, length: u32) -> Result<&str> {
        Ok(str::from_utf8(self.bytes(start, length)?)?)
    }

    #[inline]
    pub fn get<const N: usize>(&self, at: u32) -> Result<[u8; N]> {
        Ok(self.bytes(at, N as u32)?.try_into()?)
    }

    pub fn list<T>(&self, start: u32, length: u32, size: u32, item: impl Fn(u32) -> Result<T>) -> Result<Vec<T>> {
        self.bytes(start, length.checked_mul(size).ok_or_else(malformed)?)?;
        (0..length).map(|index| item(start + index * size)).collect()
    }

    #[inline]
    pub fn put(&mut self, at: u32, bytes: &[u8]) -> Result<()> {
        let memory = self.exports()?.1.data_mut(&mut self.0);
        memory.get_mut(range(at, bytes.len())).ok_or_else(malformed)?.copy_from_slice(bytes);
        Ok(())
    }

    /// Allocates what the module is to own.
    #[inline]
    fn allocate(&mut self, length: usize, size: usize, align: u32) -> Result<Span> {
        let address = self.call(0, "cabi_realloc", (0_u32, 0_u32, align, u32::try_from(length * size)?))?;
        Ok(Span { address, length: length as u32 })
    }

    #[inline]
    pub fn pass(&mut self, bytes: &[u8]) -> Result<Span> {
        let list = self.allocate(bytes.len(), 1, 1)?;
        self.put(list.address, bytes).map(|()| list)
    }

    pub fn pass_list<T>(
        &mut self,
        items: &[T],
        size: usize,
        align: u32,
        put: impl Fn(&mut Self, &T, u32) -> Result<()>,
    ) -> Result<Span> {
        let list = self.allocate(items.len(), size, align)?;
        self.bytes(list.address, (items.len() * size) as u32)?;
        (0..)
            .zip(items)
            .try_for_each(|(index, item)| put(self, item, list.address + index * size as u32))
            .map(|()| list)
    }
}
