//! Members that `scalar_storage_order` keeps with their bytes reversed. Each is used through a copy in the usual order.

use super::places::{Part, Place};
use super::{Address, Lowerer, RValue};
use crate::attrs::layout::BitRange;
use crate::attrs::types::Qualifiers;
use crate::ir::{Access, Binary, Ty, Value};

/// LLVM reverses only integers of a multiple of this many bits.
const SWAPPED_BITS: u32 = 16;

impl Part {
    pub fn of_member(bits: Option<BitRange>, is_reversed: bool) -> Part {
        bits.map_or(if is_reversed { Part::Reversed } else { Part::Whole }, Part::Bits)
    }
}

impl Lowerer<'_> {
    #[cold]
    pub(super) fn load_reversed(&mut self, place: Place) -> RValue {
        let (copy, unit) = self.usual_copy(place);
        self.move_reversed(copy, place, unit);
        self.load(copy)
    }

    #[cold]
    pub(super) fn store_reversed(&mut self, place: Place, value: Value) -> Value {
        let (copy, unit) = self.usual_copy(place);
        if let Part::Bits(_) = place.part {
            self.move_reversed(copy, place, unit);
        }
        let stored = self.store(copy, RValue::One(value)).one();
        self.move_reversed(place, copy, unit);
        stored
    }

    /// Room for the copy, and the integer that has all of its bytes.
    fn usual_copy(&mut self, place: Place) -> (Place, Ty) {
        let (part, size) = match place.part {
            Part::Bits(bits) => (Part::Bits(BitRange { is_reversed: false, ..bits }), bits.unit_size.into()),
            _ => (Part::Whole, self.types.size_of(place.ty)),
        };
        let address = Address { pointer: self.b.slot(None, size, 1), align: 1 };
        (Place { part, ..Place::plain(address, place.ty.unqualified()) }, Ty::int(size as u32 * 8))
    }

    fn move_reversed(&mut self, to: Place, from: Place, unit: Ty) {
        let access = |place: Place| Access { volatile: place.ty.is(Qualifiers::VOLATILE), ..place.address.access() };
        let even = Ty::int(unit.bits().next_multiple_of(SWAPPED_BITS));
        let bytes = self.b.load(unit, from.address.pointer, access(from));
        let widened = self.b.convert(bytes, even, false);
        let swapped = self.b.intrinsic("llvm.bswap", &[widened], even);
        let lowered = self.b.binary_with(Binary::ShiftRightUnsigned, swapped, (even.bits() - unit.bits()).into());
        let bytes = self.b.convert(lowered, unit, false);
        self.b.store(to.address.pointer, bytes, access(to));
    }
}
