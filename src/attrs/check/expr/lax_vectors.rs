//! Which conversions between vectors of one size need no cast, as `-flax-vector-conversions=` chooses.

use crate::attrs::check::Checker;
use crate::attrs::types::Type;
use crate::dialect::VectorConversions;
use crate::syntax::ast::{ExprId, ExprKind};

impl Checker<'_, '_> {
    /// For a value that has the size of `to`, where at least one of the two is a vector.
    pub(super) fn converts_without_cast(&self, value: ExprId, to: Type) -> bool {
        let types = &self.types;
        let from = self.converted_type_of(value);
        let has_integers = |ty| types.is_integer(types.element_of(ty).unwrap_or(ty));
        let is_allowed = match self.dialect.vector_conversions {
            VectorConversions::All => true,
            VectorConversions::Integer => has_integers(from) && has_integers(to),
            VectorConversions::None => false,
        };
        is_allowed
            || types.compatible_unqualified(from, to)
            || (self.is_mask(value) && self.differ_only_in_sign(from, to))
            // The intrinsics headers are written for the default.
            || self.sources.is_system(self.sources.spelling_loc(self.span(value).first))
    }

    /// Whether both are vectors of integers, with lanes of one size.
    pub(super) fn differ_only_in_sign(&self, one: Type, other: Type) -> bool {
        let types = &self.types;
        let lane_size =
            |ty| types.element_of(ty).filter(|&lane| types.is_integer(lane)).map(|lane| types.size_of(lane));
        lane_size(one).is_some() && lane_size(one) == lane_size(other)
    }

    /// To GCC, the result of a comparison suits any integers of its lanes' size.
    fn is_mask(&self, value: ExprId) -> bool {
        matches!(self.ast[self.ast.without_parens(value)].kind, ExprKind::Binary(op, ..) if op.is_comparison())
    }
}
