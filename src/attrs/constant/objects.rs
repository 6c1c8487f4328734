//! Constant addresses, and reading objects whose value is fixed by their initializer.

use super::{Base, Value, wrap};
use crate::attrs::decls::{DeclKind, Definition, Facts};
use crate::attrs::initializer::{Constancy, Initializer, InitializerId, Source};
use crate::attrs::layout::BitRange;
use crate::attrs::properties::Flags;
use crate::attrs::types::{Qualifiers, Type};
use crate::attrs::{Attributes, Meaning};
use crate::source::with_stack;
use crate::syntax::ast::{ExprId, ExprKind, UnaryOp};

/// Reading searches an initializer's writes, so huge tables are left to the optimizer.
const MOST_SEARCHED_WRITES: usize = 4096;

impl Attributes<'_> {
    /// The address of an lvalue or function, if it is fixed by the time that the program starts.
    pub(super) fn address_of(&self, expr: ExprId) -> Option<Value> {
        self.designated(expr).filter(|address| match *address {
            Value::Address(Base::Decl(decl), _) => {
                !self.decls[decl].is_automatic() && !self.decls[decl].facts.contains(Facts::THREAD_LOCAL)
            }
            Value::Address(Base::Literal(literal), _) => {
                !matches!(self.meaning_of(literal), Meaning::Literal { is_static: false, .. })
            }
            _ => true,
        })
    }

    /// The object, of any storage duration, that an lvalue lies in, and where in it.
    pub fn designated(&self, expr: ExprId) -> Option<Value> {
        let expr = self.unwrapped(expr);
        let pointer = |pointer| {
            if self.types.is_array(self.type_of(pointer)) {
                self.designated(pointer)
            } else {
                self.const_value_of(pointer)
            }
        };
        with_stack(|| match (self.ast[expr].kind, self.meaning_of(expr)) {
            (_, Meaning::Decl(decl)) if !matches!(self.decls[decl].kind, DeclKind::Enumerator(_)) => {
                Some(Value::Address(Base::Decl(decl), 0))
            }
            // Its lengths must be evaluated, as those of a cast must.
            (ExprKind::CompoundLiteral(name, _), _) if !self.sizes_in_type_name(name).is_empty() => None,
            (_, Meaning::String(_) | Meaning::Literal { .. }) => Some(Value::Address(Base::Literal(expr), 0)),
            (ExprKind::Member { base, arrow, .. }, Meaning::Field(field)) => {
                let start = if arrow { pointer(base) } else { self.designated(base) }?;
                let whole =
                    if arrow { self.types.pointee_of(self.converted_type_of(base))? } else { self.type_of(base) };
                let path = self.types.path_to(self.types.record_of(whole)?, field);
                self.displaced(start, path.iter().map(|&field| self.types.placement_of(field).offset as i64).sum())
            }
            (ExprKind::Index(base, index), _) if !self.types.has_variable_size(self.type_of(expr)) => {
                let (base, index) =
                    if self.types.is_integer(self.converted_type_of(base)) { (index, base) } else { (base, index) };
                let start =
                    if self.types.is_vector(self.type_of(base)) { self.designated(base) } else { pointer(base) }?;
                self.displaced(
                    start,
                    (self.int_value_of(index)? as i64).wrapping_mul(self.types.size_of(self.type_of(expr)) as i64),
                )
            }
            (ExprKind::Unary(UnaryOp::Dereference, operand), _) => pointer(operand),
            (ExprKind::Unary(UnaryOp::Real, operand), _) => self.designated(operand),
            (ExprKind::Unary(UnaryOp::Imaginary, operand), _) => {
                self.displaced(self.designated(operand)?, self.types.size_of(self.type_of(expr)) as i64)
            }
            _ => None,
        })
    }

    /// Whether two addresses in different objects must differ. One past an end may be another object's start.
    pub(super) fn are_distinct(&self, one: (Base, i64), other: (Base, i64)) -> bool {
        let is_inside = |(base, offset): (Base, i64)| match base {
            Base::Decl(decl) => {
                let decl = &self.decls[decl];
                let is_own = !decl.has(Flags::WEAK) && decl.properties.get(|details| &details.alias_of).is_none();
                is_own
                    && decl.properties.get(|details| &details.asm_label).is_none()
                    && (offset as u64) < self.types.size_of(decl.ty)
            }
            _ => false,
        };
        is_inside(one) && is_inside(other)
    }

    /// The initializer that fixes the value of an object, if one does.
    fn fixed_contents(&self, base: Base, is_direct: bool) -> Option<InitializerId> {
        let (initializer, ty) = match base {
            Base::Decl(decl) => {
                let decl = &self.decls[decl];
                let is_fixed =
                    decl.ty.is(Qualifiers::CONST) && !decl.has(Flags::WEAK) && decl.definition == Definition::Full;
                (decl.initializer.filter(|_| is_fixed)?, decl.ty)
            }
            // A compound literal that is read where it stands has had no chance to change.
            Base::Literal(literal) => match self.meaning_of(literal) {
                Meaning::Literal { initializer, .. } if is_direct && self.is_constant_initializer(initializer) => {
                    (initializer, self.type_of(literal))
                }
                _ => return None,
            },
            Base::Label(_) => return None,
        };
        (!ty.is(Qualifiers::VOLATILE)).then_some(initializer)
    }

    /// The object that holds the value of an lvalue of constant value, and the offset of that value.
    pub fn constant_source(&self, expr: ExprId) -> Option<(InitializerId, u64)> {
        let mut expr = self.unwrapped(expr);
        while let (ExprKind::Cast(_, operand), Meaning::None) = (self.ast[expr].kind, self.meaning_of(expr)) {
            expr = self.unwrapped(operand);
        }
        let Value::Address(base, offset) = self.designated(expr)? else { return None };
        let mut root = expr;
        while let ExprKind::Member { base: outer, arrow: false, .. } | ExprKind::Index(outer, _) = self.ast[root].kind {
            root = self.unwrapped(outer);
        }
        let initializer = self.fixed_contents(base, base == Base::Literal(root))?;
        let (offset, ty) = (u64::try_from(offset).ok()?, self.type_of(expr));
        let size = self.bit_field_of(expr).map_or(self.types.size_of(ty), |_| 1);
        (offset + size <= self.initializers[initializer].size && !ty.is(Qualifiers::VOLATILE))
            .then_some((initializer, offset))
    }

    pub fn is_constant_initializer(&self, initializer: InitializerId) -> bool {
        self.first_variable_in(initializer).is_none()
    }

    /// The first expression in an initializer that is not constant.
    pub fn first_variable_in(&self, initializer: InitializerId) -> Option<ExprId> {
        let Initializer { writes, constancy, .. } = &self.initializers[initializer];
        let mut values =
            writes.iter().filter_map(|write| if let Source::Value(value) = write.source { Some(value) } else { None });
        match constancy.get() {
            Constancy::Constant => return None,
            Constancy::BeingDecided => return values.next(),
            Constancy::Unknown => constancy.set(Constancy::BeingDecided),
        }
        let first = values.find(|&value| !self.is_constant(value));
        constancy.set(if first.is_none() { Constancy::Constant } else { Constancy::Unknown });
        first
    }

    fn is_constant(&self, expr: ExprId) -> bool {
        if !self.types.is_aggregate(self.converted_type_of(expr)) {
            return self.converted_type_of(expr).is_error()
                || self.type_of(expr).is_error()
                || self.converted_value_of(expr).is_some();
        }
        match (self.ast[self.unwrapped(expr)].kind, self.meaning_of(self.unwrapped(expr))) {
            (ExprKind::Cast(_, operand), Meaning::Field(_)) => self.is_constant(operand),
            _ => self
                .constant_source(expr)
                .is_some_and(|(initializer, _)| with_stack(|| self.is_constant_initializer(initializer))),
        }
    }

    /// The value of a scalar lvalue.
    pub(super) fn read(&self, expr: ExprId) -> Option<Value> {
        let ty = self.type_of(expr);
        if let Meaning::Decl(decl) = self.meaning_of(expr)
            && !self.decls[decl].ty.is(Qualifiers::CONST)
        {
            return None;
        }
        if let Value::Address(Base::Literal(literal), offset) = self.designated(expr)?
            && let Meaning::String(index) = self.meaning_of(literal)
        {
            return self
                .decode(self.strings[index as usize].get(usize::try_from(offset).ok()?..)?, ty)
                .filter(|_| !ty.is(Qualifiers::VOLATILE));
        }
        let (initializer, offset) = self.constant_source(expr)?;
        let bits = self.bit_field_of(expr).and_then(|field| self.types.placement_of(field).bits);
        self.read_at(initializer, offset, ty, bits).or_else(|| {
            // A vector or complex number may have been given part by part.
            let part = self.types.element_of(ty)?;
            let offsets = (0..self.types.lanes_of(ty).unwrap_or(2))
                .map(|index| offset + u64::from(index) * self.types.size_of(part));
            offsets.map(|offset| self.read_at(initializer, offset, part, None)).collect::<Option<_>>().map(Value::Parts)
        })
    }

    fn read_at(&self, initializer: InitializerId, mut offset: u64, ty: Type, bits: Option<BitRange>) -> Option<Value> {
        let writes = &self.initializers[initializer].writes;
        if writes.len() > MOST_SEARCHED_WRITES {
            return None;
        }
        let extent = |ty, bits: Option<BitRange>| bits.map_or(self.types.size_of(ty), |bits| bits.unit_size.into());
        let size = extent(ty, bits);
        for write in writes.iter().rev() {
            let mut written = extent(write.ty, write.bits);
            match write.source {
                Source::Repeat { stride, count } => {
                    let (copy, within) = offset
                        .checked_sub(write.offset)
                        .map_or((0, 0), |distance| (distance / u64::from(stride), distance % u64::from(stride)));
                    if (1..=u64::from(count)).contains(&copy) && within < written {
                        offset = (within + size <= written).then_some(write.offset + within)?;
                    }
                    continue;
                }
                Source::Embedded { count, .. } => written *= u64::from(count),
                _ => {}
            }
            let are_neighbours = |(a, b): (BitRange, BitRange)| {
                (write.offset, a.unit_size) == (offset, b.unit_size)
                    && (a.shift >= b.shift + b.width || b.shift >= a.shift + a.width)
            };
            if offset + size <= write.offset
                || write.offset + written <= offset
                || write.bits.zip(bits).is_some_and(are_neighbours)
            {
                continue;
            }
            let within = offset.checked_sub(write.offset).filter(|within| within + size <= written)?;
            return match write.source {
                Source::Zero => break,
                Source::String(string) if bits.is_none() => {
                    let rest = self.string_of(string)?.get(within as usize..).unwrap_or_default();
                    self.decode(
                        &rest.iter().copied().chain(std::iter::repeat(0)).take(size as usize).collect::<Vec<_>>(),
                        ty,
                    )
                }
                Source::Value(value) if self.types.is_aggregate(write.ty) => {
                    let (inner, start) =
                        self.constant_source(value).filter(|&(inner, _)| self.is_constant_initializer(inner))?;
                    with_stack(|| self.read_at(inner, start + within, ty, bits))
                }
                Source::Value(value)
                    if within == 0
                        && write.bits == bits
                        && self.types.compatible(write.ty.unqualified(), ty.unqualified()) =>
                {
                    match (self.converted_value_of(value)?, bits) {
                        (Value::Int(value), Some(bits)) => {
                            Some(Value::Int(wrap(value, (bits.width.into(), self.types.is_signed(ty)))))
                        }
                        (value, _) => Some(value),
                    }
                }
                _ => None,
            };
        }
        Some(self.zero_of(ty))
    }
}
