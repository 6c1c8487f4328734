//! Initializers with their braces and designators resolved: a list of writes to an object that starts as zeros.

use std::cell::Cell;

use cranelift_entity::entity_impl;

use super::layout::BitRange;
use super::types::Type;
use crate::source::Symbol;
use crate::syntax::ast::ExprId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct InitializerId(u32);
entity_impl!(InitializerId, "initializer");

#[derive(Default)]
pub struct Initializer {
    /// In order. A later write overrides an earlier one.
    pub writes: Vec<Write>,
    /// The size of the object, which an initialized flexible array member makes larger than its type.
    pub size: u64,
    pub constancy: Cell<Constancy>,
}

/// Whether every write is of a constant.
#[derive(Clone, Copy, Default)]
pub enum Constancy {
    #[default]
    Unknown,
    /// An initializer that copies its own object is not constant.
    BeingDecided,
    Constant,
}

#[derive(Clone, Copy)]
pub struct Write {
    pub offset: u64,
    /// The type of the subobject. For `Embedded`, that of each element.
    pub ty: Type,
    pub bits: Option<BitRange>,
    /// Its bytes are not in the machine's order.
    pub is_reversed: bool,
    pub source: Source,
}

#[derive(Clone, Copy)]
pub enum Source {
    /// An expression, converted to the subobject's type.
    Value(ExprId),
    /// A string literal, cut or padded to fill the array.
    String(ExprId),
    /// One byte of an `#embed` for each of `count` elements.
    Embedded { bytes: Symbol, first: u32, count: u32 },
    /// Undoes earlier writes to the subobject.
    Zero,
    /// Copies the subobject to `count` more places, `stride` bytes apart.
    Repeat { stride: u32, count: u32 },
}
