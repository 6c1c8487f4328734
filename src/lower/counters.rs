//! Adds to the counters that `coverage` has planned.

use super::Lowerer;
use crate::coverage::Site;
use crate::ir::{self, Ty, Value};
use crate::syntax::ast::ExprId;

impl Lowerer<'_> {
    #[inline]
    pub(super) fn has_counter(&self, site: Site) -> bool {
        self.options.counters.as_ref().is_some_and(|counters| counters.contains_key(&site))
    }

    #[inline]
    pub(super) fn count(&mut self, site: Site) {
        if self.options.counters.is_some() {
            self.count_if(site, Value::Int { bits: 1, value: 1 });
        }
    }

    /// The truth of the second operand of `&&` or `||`.
    pub(super) fn counted_truth(&mut self, operand: ExprId) -> Value {
        let truth = self.truth(operand);
        self.count_if(Site::Holds(operand), truth);
        truth
    }

    pub(super) fn count_if(&mut self, site: Site, truth: Value) {
        let Some(counter) = self.options.counters.as_ref().and_then(|counters| counters.get(&site)) else { return };
        let function = self.b.int(Ty::I64, counter.function.into());
        let unfilled = self.b.int(Ty::I32, 0);
        let index = self.b.int(Ty::I32, counter.index.into());
        let step = self.b.convert(truth, Ty::I64, false);
        self.b.intrinsic_all(ir::COUNT, &[Value::Null, function, unfilled, index, step], &[]);
    }
}
