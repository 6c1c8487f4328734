//! Symbolic values.
//!
//! A term carries two hashes of how it was computed. Terms with one *identity* are the same value. Terms with one
//! *shape* are the same expression, like `s->mode` before and after a call, and so are likely to be the same value.

use cranelift_entity::{PrimaryMap, entity_impl};

use super::state::Step;
use crate::ir::{GlobalId, LocalId, Relation};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TermId(u32);
entity_impl!(TermId, "term");

impl TermId {
    /// What a variable holds before it is set.
    pub const UNSET: TermId = TermId(0);
}

#[derive(Clone, Copy)]
pub struct Term {
    pub identity: u32,
    pub shape: u32,
    pub form: Form,
}

#[derive(Clone, Copy)]
pub enum Form {
    Opaque,
    /// Sign-extended, except that a true bit is 1. A null pointer remembers where it was first stored.
    Number(i64, Option<Step>),
    /// What memory holds from its birth until it is written.
    Blank(Step),
    Local(LocalId),
    Global(GlobalId),
    /// What an allocator returned.
    Fresh,
    /// What a function pointer returned.
    Indirect,
    /// What a function returned that was shown a null pointer, and so may be telling of it.
    Informed,
    /// What `setjmp` or its like returned. Unless it is zero, this is the second return.
    Jumped,
    Loaded {
        address: TermId,
    },
    /// An address within `root`. Unless it is exact, an unknown index has been added to the offset.
    Inside {
        root: TermId,
        offset: i64,
        is_exact: bool,
    },
    /// `base`, with the bits that are `known` replaced by those of `bits`.
    Masked {
        base: TermId,
        known: i64,
        bits: i64,
    },
    /// 1 if the subject is in the set, and else 0.
    Test {
        subject: TermId,
        set: Set,
        is_null_check: bool,
    },
    /// Not zero if the subject is in the set, and else zero.
    Flag {
        subject: TermId,
        set: Set,
    },
}

/// A range of values, or all the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Set {
    pub low: i64,
    pub high: i64,
    pub is_inverted: bool,
}

impl Set {
    pub const ZERO: Set = Set::only(0);

    pub const fn only(value: i64) -> Set {
        Set::between(value, value)
    }

    pub const fn between(low: i64, high: i64) -> Set {
        Set { low, high, is_inverted: false }
    }

    pub fn inverse(self) -> Set {
        Set { is_inverted: !self.is_inverted, ..self }
    }

    pub fn contains(self, value: i64) -> bool {
        (self.low..=self.high).contains(&value) != self.is_inverted
    }

    /// The values that stand in a relation to `bound`. As unsigned, negative values are the greatest.
    pub fn related(relation: Relation, signed: bool, bound: i64) -> Set {
        let at_most = |most: i64| match most {
            _ if signed => Set::between(i64::MIN, most),
            0.. => Set::between(0, most),
            _ => Set::between(most + 1, -1).inverse(),
        };
        let least = if signed { i64::MIN } else { 0 };
        let below = if bound == least { Set::between(1, 0) } else { at_most(bound.wrapping_sub(1)) };
        match (
            relation.contains(Relation::LESS),
            relation.contains(Relation::EQUAL),
            relation.contains(Relation::GREATER),
        ) {
            (false, true, false) => Set::only(bound),
            (true, false, true) => Set::only(bound).inverse(),
            (true, false, false) => below,
            (false, true, true) => below.inverse(),
            (true, true, false) => at_most(bound),
            (false, false, true) => at_most(bound).inverse(),
            (is_always, ..) => Set { is_inverted: is_always, ..Set::between(1, 0) },
        }
    }

    /// The least value that is in all the sets.
    pub fn least_common(sets: &[Set]) -> Option<i64> {
        let ranges = sets.iter().filter(|set| !set.is_inverted);
        let (mut low, high) =
            ranges.fold((i64::MIN, i64::MAX), |(low, high), set| (low.max(set.low), high.min(set.high)));
        while let Some(hole) = sets.iter().find(|set| set.is_inverted && !set.contains(low)) {
            low = hole.high.checked_add(1)?;
        }
        (low <= high).then_some(low)
    }

    /// The value that is in all the sets, if there is just one.
    pub fn only_common(sets: &[Set]) -> Option<i64> {
        let least = Set::least_common(sets)?;
        sets.iter().any(|set| !set.is_inverted && set.high == least).then_some(least)
    }

    pub fn hash(self) -> u32 {
        mix_number(
            self.is_inverted.into(),
            self.low.wrapping_mul(0x1f3d_5b79_9e37_79b1).rotate_left(23).wrapping_add(self.high),
        )
    }
}

#[inline]
pub fn mix(one: u32, other: u32) -> u32 {
    let word = (u64::from(one) << 32 | u64::from(other)).wrapping_add(0x9e37_79b9).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    ((word ^ word >> 29).wrapping_mul(0x94d0_49bb_1331_11eb) >> 32) as u32
}

#[inline]
pub fn mix_number(hash: u32, number: i64) -> u32 {
    mix(hash ^ (number >> 32) as u32, number as u32)
}

/// Keeps apart the hashes of terms that are made in different ways.
#[derive(Clone, Copy)]
pub enum Salt {
    Unique = 1,
    Number,
    Local,
    Global,
    Load,
    Order,
    Call,
    Operation,
}

/// The terms of one function's run. They are never freed, and all paths share them.
pub struct Terms(PrimaryMap<TermId, Term>);

impl std::ops::Index<TermId> for Terms {
    type Output = Term;

    #[inline]
    fn index(&self, id: TermId) -> &Term {
        &self.0[id]
    }
}

impl Terms {
    pub fn with_capacity(capacity: usize) -> Terms {
        let mut terms = Terms(PrimaryMap::with_capacity(capacity));
        terms.unique(Form::Opaque);
        terms
    }

    #[inline]
    pub fn add(&mut self, identity: u32, shape: u32, form: Form) -> TermId {
        self.0.push(Term { identity, shape, form })
    }

    /// A hash that no term has yet.
    pub fn new_identity(&self) -> u32 {
        mix(Salt::Unique as u32, self.0.len() as u32)
    }

    pub fn unique(&mut self, form: Form) -> TermId {
        let identity = self.new_identity();
        self.add(identity, identity, form)
    }

    /// A term that is the same wherever it is made from the same number.
    #[inline]
    pub fn named(&mut self, salt: Salt, number: i64, form: Form) -> TermId {
        let identity = mix_number(salt as u32, number);
        self.add(identity, identity, form)
    }

    #[inline]
    pub fn number(&mut self, value: i64) -> TermId {
        self.named(Salt::Number, value, Form::Number(value, None))
    }

    #[inline]
    pub fn number_of(&self, term: TermId) -> Option<i64> {
        if let Form::Number(value, _) = self[term].form { Some(value) } else { None }
    }

    /// A function of two terms, which `salt` tells from other functions.
    #[inline]
    pub fn derived(&mut self, salt: u32, one: TermId, other: TermId, form: Form) -> TermId {
        let (one, other) = (self[one], self[other]);
        self.add(mix(one.identity ^ salt, other.identity), mix(one.shape ^ salt, other.shape), form)
    }

    /// The object that an address lies in, the offset there, and whether that is exact.
    #[inline]
    pub fn locate(&self, address: TermId) -> (TermId, i64, bool) {
        match self[address].form {
            Form::Inside { root, offset, is_exact } => (root, offset, is_exact),
            _ => (address, 0, true),
        }
    }

    #[inline]
    pub fn root_of(&self, address: TermId) -> TermId {
        self.locate(address).0
    }

    /// The address so many bytes further on.
    #[inline]
    pub fn displaced(&mut self, base: TermId, bytes: i64) -> TermId {
        let (root, offset, is_exact) = self.locate(base);
        let offset = offset.wrapping_add(bytes);
        if is_exact && offset == 0 {
            return root;
        }
        let (from, distance) = if is_exact { (self[root], offset) } else { (self[base], bytes) };
        let form = Form::Inside { root, offset, is_exact };
        self.add(mix_number(from.identity, distance), mix_number(from.shape, distance), form)
    }

    /// Whether `subject` is in `set`, as a term.
    pub fn test(&mut self, subject: TermId, set: Set, is_null_check: bool) -> TermId {
        match self[subject].form {
            Form::Number(value, _) => self.number(set.contains(value).into()),
            Form::Test { subject: inner, set: inner_set, is_null_check } => match (set.contains(0), set.contains(1)) {
                (false, true) => subject,
                (true, false) => self.test(inner, inner_set.inverse(), is_null_check),
                (always, _) => self.number(always.into()),
            },
            Form::Flag { subject, set: nonzero } if (set.low, set.high) == (0, 0) => {
                self.test(subject, if set.is_inverted { nonzero } else { nonzero.inverse() }, false)
            }
            _ => {
                let (Term { identity, shape, .. }, hash) = (self[subject], set.hash());
                self.add(mix(identity, hash), mix(shape, hash), Form::Test { subject, set, is_null_check })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_holds_the_values_for_which_the_comparison_does() {
        let values = [i64::MIN, i64::MIN + 1, -2, -1, 0, 1, 2, i64::MAX - 1, i64::MAX];
        for (relation, signed) in
            (0..8).flat_map(|bits| [true, false].map(|signed| (Relation::from_bits_retain(bits), signed)))
        {
            for (value, bound) in values.into_iter().flat_map(|value| values.map(|bound| (value, bound))) {
                let order = if signed { value.cmp(&bound) } else { (value as u64).cmp(&(bound as u64)) };
                let outcome = [Relation::LESS, Relation::EQUAL, Relation::GREATER][(order as i8 + 1) as usize];
                let holds = Set::related(relation, signed, bound).contains(value);
                assert_eq!(holds, relation.contains(outcome), "{value} {relation:?} {bound}, signed: {signed}");
            }
        }
    }

    #[test]
    fn holes_can_fill_a_range() {
        let sets = [Set::between(1, 3), Set::only(2).inverse(), Set::only(1).inverse(), Set::only(3).inverse()];
        assert_eq!(Set::least_common(&sets[..3]), Some(3));
        assert_eq!(Set::least_common(&sets), None);
    }
}
