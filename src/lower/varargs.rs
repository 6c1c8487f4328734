//! `va_arg`, for each kind of `va_list`.

use super::places::Place;
use super::{Address, Lowerer, RValue};
use crate::attrs::decls::DeclId;
use crate::attrs::types::Type;
use crate::diagnostics::messages as msg;
use crate::ir::{Access, Binary, Op, Relation, Ty, Value};
use crate::syntax::ast::ExprId;
use crate::target::abi::{Call, Calling, Passing, Piece, Shape, ShapeKind, Slot};
use crate::target::{FloatFormat, VaList};

/// A class of registers in the System V save area.
struct Bank {
    /// The place in the `va_list` of the offset of the next one.
    cursor: u64,
    size: u64,
    end: u64,
}

const BANKS: [Bank; 2] = [Bank { cursor: 0, size: 8, end: 48 }, Bank { cursor: 4, size: 16, end: 176 }];
const OVERFLOW_AREA: u64 = 8;
const SAVE_AREA: u64 = 16;

/// The places in AAPCS64's `va_list`, for general and for vector registers: the end of those that were saved, and the
/// negative offset from there of the next one.
const AAPCS_BANKS: [(u64, u64); 2] = [(8, 24), (16, 28)];

/// For IBM Z's general and floating registers: the place of their count, how many carry arguments, and the offset of
/// the first in the save area.
const Z_BANKS: [(u64, i128, u64); 2] = [(0, 5, 16), (8, 4, 128)];
const Z_OVERFLOW_AREA: u64 = 16;
const Z_SAVE_AREA: u64 = 24;

impl Lowerer<'_> {
    /// The address of the `va_list` that an operand names.
    pub(super) fn va_list_address(&mut self, list: ExprId) -> Value {
        if self.attrs.target.va_list.is_array() { self.scalar(list) } else { self.place(list).address.pointer }
    }

    pub(super) fn va_arg(&mut self, list: Value, ty: Type) -> RValue {
        let (target, ty) = (self.attrs.target, ty.unqualified());
        let (result, arguments) = (self.shape_of(Type::VOID), vec![self.shape_of(self.passed_type(ty))]);
        let call = Call { result, arguments, named: 0, is_variadic: true, calling: Calling::default() };
        let (shape, passing) = (&call.arguments[0], (target.classify)(target, &call).arguments.remove(0));
        self.require_float_registers(shape, &passing);
        let address = match target.va_list {
            _ if passing == Passing::Ignore => self.temporary(ty),
            VaList::SystemV64 => self.system_v_argument(list, ty, shape, &passing),
            VaList::Aapcs64 => self.aapcs_argument(list, ty, shape, &passing),
            VaList::SystemZ => self.z_argument(list, shape, &passing),
            VaList::Characters | VaList::Pointer | VaList::WrappedPointer => self.argument_in_row(list, ty, shape),
        };
        self.load(Place::plain(address, ty))
    }

    /// A function that may not touch the floating-point registers saves none of the arguments that came in them.
    /// It is still of use to callers that pass no such argument.
    fn require_float_registers(&mut self, shape: &Shape, passing: &Passing) {
        let target = self.attrs.target;
        let (feature, registers) = match target.va_list {
            VaList::SystemV64 => ("sse", "SSE"),
            VaList::Aapcs64 => ("fp-armv8", "floating-point"),
            _ => return,
        };
        let is_floating = |ty: Ty| (ty.is_float() || ty.is_vector()) && ty != Ty::float(FloatFormat::X87);
        let comes_in_them = match passing {
            Passing::Direct(_) => shape.value().is_some_and(is_floating),
            Passing::Pieces(pieces) | Passing::Array { pieces, .. } => pieces.iter().any(|piece| is_floating(piece.ty)),
            _ => false,
        };
        let has_own_target = |decl: DeclId| self.attrs.decls[decl].properties.get(|details| &details.target).is_some();
        if comes_in_them && !target.has_feature(feature) && !self.frame.decl.is_some_and(has_own_target) {
            // `va_arg` is a macro of a system header, and within one of those no warning is given.
            let loc = self.sources.file_loc(self.b.loc);
            self.diagnostics.report(msg::argument_out_of_reach(registers).at(loc));
            self.b.intrinsic_all("llvm.trap", &[], &[]);
        }
    }

    fn pointer_at(&mut self, base: Value, offset: u64) -> Value {
        let field = self.b.field(base, offset);
        self.b.load(Ty::POINTER, field, Access::aligned(self.attrs.target.pointer_size))
    }

    fn indexed(&mut self, base: Value, index: Value, scale: u64) -> Value {
        let index = self.b.convert(index, self.address_type(), true);
        self.b.compute(Ty::POINTER, Op::Offset { base, index, scale, in_bounds: true })
    }

    /// Takes whole words from the area that the pointer at `cursor` walks.
    fn next_on_stack(&mut self, cursor: Value, size: u64, align: u64) -> Address {
        let word = self.attrs.target.pointer_size;
        let mut pointer = self.pointer_at(cursor, 0);
        if align > word {
            let (bumped, mask) =
                (self.b.field(pointer, align - 1), self.b.int(self.address_type(), -i128::from(align)));
            pointer = self.b.intrinsic("llvm.ptrmask", &[bumped, mask], Ty::POINTER);
        }
        let next = self.b.field(pointer, size.next_multiple_of(word));
        self.b.store(cursor, next, Access::aligned(word));
        Address { pointer, align: align.max(word) }
    }

    fn argument_in_row(&mut self, list: Value, ty: Type, shape: &Shape) -> Address {
        let word = self.attrs.target.pointer_size;
        match (self.attrs.target.variadic_slot)(self.attrs.target, shape) {
            Slot::Absent => self.temporary(ty),
            Slot::InPlace { align } => self.next_on_stack(list, shape.size, align),
            Slot::Elsewhere => {
                let slot = self.next_on_stack(list, word, word);
                Address { pointer: self.pointer_at(slot.pointer, 0), align: shape.align.min(16) }
            }
            Slot::Split => {
                let parts = self.next_on_stack(list, 2 * word, word);
                self.gathered(parts, word, ty, 2)
            }
        }
    }

    /// A copy of a value whose `count` equal parts lie `stride` apart.
    fn gathered(&mut self, parts: Address, stride: u64, ty: Type, count: u64) -> Address {
        let (whole, size) = (self.temporary(ty), self.types.size_of(ty) / count);
        for index in 0..count {
            let (to, from) = (self.displaced(whole, index * size), self.displaced(parts, index * stride));
            self.copy(to, from, size, false);
        }
        whole
    }

    /// The address that one of two ways finds.
    fn either(
        &mut self,
        test: Value,
        then: impl FnOnce(&mut Self) -> Value,
        otherwise: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let word = self.attrs.target.pointer_size;
        let found = self.b.slot(Some(Ty::POINTER), word, word);
        let [first, second, done] = [(); 3].map(|()| self.b.new_block());
        self.b.branch(test, first, second);
        self.b.start(first);
        let address = then(self);
        self.b.store(found, address, Access::aligned(word));
        self.b.jump(done);
        self.b.start(second);
        let address = otherwise(self);
        self.b.store(found, address, Access::aligned(word));
        self.b.start(done);
        self.pointer_at(found, 0)
    }

    /// AAPCS64, appendix B.
    fn aapcs_argument(&mut self, list: Value, ty: Type, shape: &Shape, passing: &Passing) -> Address {
        let is_indirect = *passing == Passing::ByReference;
        let (size, align) = if is_indirect { (8, 8) } else { (shape.size, shape.unadjusted_align.clamp(8, 16)) };
        let (first, count) = passing.pieces().map_or((shape.value(), 1), |pieces| (Some(pieces[0].ty), pieces.len()));
        let uses_vectors = !is_indirect && first.is_some_and(|ty| ty.is_float() || ty.is_vector());
        let (top, cursor) = AAPCS_BANKS[usize::from(uses_vectors)];
        let field = self.b.field(list, cursor);
        let mut offset = self.b.load(Ty::I32, field, Access::aligned(4));
        if align > 8 && !uses_vectors {
            let bumped = self.b.binary_with(Binary::Add, offset, 15);
            offset = self.b.binary_with(Binary::And, bumped, -16);
        }
        let taken = if uses_vectors { 16 * count as u64 } else { size.next_multiple_of(8) };
        let (next, zero) = (self.b.binary_with(Binary::Add, offset, taken.into()), self.b.int(Ty::I32, 0));
        let fits = self.b.compare(Relation::LESS | Relation::EQUAL, true, next, zero);
        // Once one argument has not fitted, none of its class does.
        let next = self.b.select(fits, next, zero);
        self.b.store(field, next, Access::aligned(4));
        let in_registers = |this: &mut Self| {
            let top = this.pointer_at(list, top);
            let saved = Address { pointer: this.indexed(top, offset, 1), align: 8 };
            if uses_vectors && count > 1 { this.gathered(saved, 16, ty, count as u64).pointer } else { saved.pointer }
        };
        let pointer = self.either(fits, in_registers, |this| this.next_on_stack(list, size, align).pointer);
        Address { pointer: if is_indirect { self.pointer_at(pointer, 0) } else { pointer }, align: shape.align.min(8) }
    }

    /// A small value lies at the end of its word, except in a floating register.
    fn z_argument(&mut self, list: Value, shape: &Shape, passing: &Passing) -> Address {
        let is_indirect = *passing == Passing::ByReference;
        let carrier = if is_indirect { Some(Ty::POINTER) } else { passing.pieces().map(|pieces| pieces[0].ty) };
        let (carrier, overflow) = (carrier.or(shape.value()).unwrap_or(Ty::I64), self.b.field(list, Z_OVERFLOW_AREA));
        if carrier.is_vector() {
            return self.next_on_stack(overflow, shape.size, 8);
        }
        let padding = if is_indirect { 0 } else { 8 - shape.size };
        let (cursor, most, first) = Z_BANKS[usize::from(carrier.is_float())];
        let field = self.b.field(list, cursor);
        let (used, most) = (self.b.load(Ty::I64, field, Access::aligned(8)), self.b.int(Ty::I64, most));
        let fits = self.b.compare(Relation::LESS, false, used, most);
        let in_register = |this: &mut Self| {
            let next = this.b.binary_with(Binary::Add, used, 1);
            this.b.store(field, next, Access::aligned(8));
            let area = this.pointer_at(list, Z_SAVE_AREA);
            let saved = this.indexed(area, used, 8);
            this.b.field(saved, first + if carrier.is_float() { 0 } else { padding })
        };
        let on_stack = |this: &mut Self| {
            let slot = this.next_on_stack(overflow, 8, 8);
            this.b.field(slot.pointer, padding)
        };
        let pointer = self.either(fits, in_register, on_stack);
        Address { pointer: if is_indirect { self.pointer_at(pointer, 0) } else { pointer }, align: shape.align.min(8) }
    }

    /// psABI 3.5.7.
    fn system_v_argument(&mut self, list: Value, ty: Type, shape: &Shape, passing: &Passing) -> Address {
        let overflow = self.b.field(list, OVERFLOW_AREA);
        let pieces = match (passing, &shape.kind) {
            (Passing::Pieces(pieces), _) => pieces.to_vec(),
            (Passing::Direct(_), ShapeKind::Value { ty: machine, .. }) if *machine != Ty::float(FloatFormat::X87) => {
                vec![Piece { offset: 0, ty: self.stored_type(ty).unwrap_or(*machine) }]
            }
            _ => return self.next_on_stack(overflow, shape.size, shape.align),
        };
        let bank_of = |piece: &Piece| usize::from(piece.ty.is_float() || piece.ty.is_vector());
        let [in_registers, on_stack, done] = [(); 3].map(|()| self.b.new_block());
        let mut fits = self.b.int(Ty::BOOL, 1);
        let mut cursors = [None; 2];
        for (index, bank) in BANKS.iter().enumerate() {
            let needed = bank.size * pieces.iter().filter(|piece| bank_of(piece) == index).count() as u64;
            if needed > 0 {
                let field = self.b.field(list, bank.cursor);
                let (cursor, last) =
                    (self.b.load(Ty::I32, field, Access::aligned(4)), self.b.int(Ty::I32, (bank.end - needed).into()));
                let has_room = self.b.compare(Relation::LESS | Relation::EQUAL, false, cursor, last);
                fits = self.b.binary(Binary::And, fits, has_room);
                cursors[index] = Some((field, cursor));
            }
        }
        let (size, align) = (self.types.size_of(ty), self.types.natural_align_of(ty));
        let result = Address { pointer: self.b.slot(None, size.next_multiple_of(8), align), align };
        self.b.branch(fits, in_registers, on_stack);

        self.b.start(in_registers);
        let field = self.b.field(list, SAVE_AREA);
        let area = self.b.load(Ty::POINTER, field, Access::aligned(8));
        for piece in &pieces {
            let (field, cursor) = cursors[bank_of(piece)].as_mut().expect("its bank was counted");
            let index = self.b.convert(*cursor, Ty::I64, false);
            let saved = self.b.compute(Ty::POINTER, Op::Offset { base: area, index, scale: 1, in_bounds: true });
            let (value, to) = (self.b.load(piece.ty, saved, Access::aligned(8)), self.displaced(result, piece.offset));
            self.b.store(to.pointer, value, to.access());
            *cursor = self.b.binary_with(Binary::Add, *cursor, BANKS[bank_of(piece)].size.into());
            self.b.store(*field, *cursor, Access::aligned(4));
        }
        self.b.jump(done);

        self.b.start(on_stack);
        let address = self.next_on_stack(overflow, size, align);
        self.copy(result, address, size, false);
        self.b.start(done);
        result
    }
}
