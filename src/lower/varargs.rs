//! `va_arg`, for each kind of `va_list`.

use super::places::Place;
use super::{Address, Lowerer, RValue};
use crate::attrs::types::Type;
use crate::ir::{Access, Binary, Op, Relation, Ty, Value};
use crate::target::abi::{Call, Passing, Piece, ShapeKind};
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

impl Lowerer<'_> {
    pub(super) fn va_arg(&mut self, list: Value, ty: Type) -> RValue {
        match self.attrs.target.va_list {
            VaList::SystemV64 => self.system_v_argument(list, ty),
        }
    }

    /// psABI 3.5.7.
    fn system_v_argument(&mut self, list: Value, ty: Type) -> RValue {
        let call =
            Call { result: self.shape_of(Type::VOID), arguments: vec![self.shape_of(ty)], named: 0, microsoft: false };
        let passing = (self.attrs.target.classify)(self.attrs.target, &call).arguments.remove(0);
        let pieces = match (&passing, &call.arguments[0].kind) {
            (Passing::Ignore, _) => return RValue::Memory(self.temporary(ty)),
            (Passing::Pieces(pieces), _) => pieces.to_vec(),
            (Passing::Direct(_), ShapeKind::Value { ty: machine, .. }) if *machine != Ty::float(FloatFormat::X87) => {
                vec![Piece { offset: 0, ty: self.stored_type(ty).unwrap_or(*machine) }]
            }
            _ => {
                let address = self.next_on_stack(list, ty);
                return self.load(Place::plain(address, ty));
            }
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
        let address = self.next_on_stack(list, ty);
        self.copy(result, address, size, false);
        self.b.start(done);
        self.load(Place::plain(result, ty))
    }

    fn next_on_stack(&mut self, list: Value, ty: Type) -> Address {
        let (field, align) = (self.b.field(list, OVERFLOW_AREA), self.types.natural_align_of(ty).max(8));
        let mut pointer = self.b.load(Ty::POINTER, field, Access::aligned(8));
        if align > 8 {
            let (bumped, mask) = (self.b.field(pointer, align - 1), self.b.int(Ty::I64, -i128::from(align)));
            pointer = self.b.intrinsic("llvm.ptrmask", &[bumped, mask], Ty::POINTER);
        }
        let next = self.b.field(pointer, self.types.size_of(ty).next_multiple_of(8));
        self.b.store(field, next, Access::aligned(8));
        Address { pointer, align }
    }
}
