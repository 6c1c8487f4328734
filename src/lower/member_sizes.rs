//! Lets `_FORTIFY_SOURCE` see the size of an array that is a member.
//!
//! The C library's checking wrappers are always inlined, and ask `__builtin_object_size` for the closest object around
//! a parameter. The optimizer knows only whole objects. So a call that passes a member gets a copy of the wrapper in
//! which that member's size is a constant.

use rustc_hash::FxHashMap;

use super::Lowerer;
use crate::attrs::decls::DeclId;
use crate::ir::{GlobalId, Relation, Value};
use crate::syntax::ast::ExprId;

/// Parameters, each with the bytes from where it points to the end of its member.
type Sizes = Vec<(DeclId, u64)>;

#[derive(Default)]
pub struct SizedCopies {
    copies: FxHashMap<Sizes, GlobalId>,
    sizes: FxHashMap<GlobalId, Sizes>,
}

impl Lowerer<'_> {
    /// What a direct call with these arguments calls.
    pub(super) fn callee_with(&mut self, id: DeclId, arguments: &[ExprId]) -> GlobalId {
        let decl = &self.attrs.decls[id];
        let Some(body) = decl.body.filter(|_| self.options.optimize && self.is_copied_for_calls(id)) else {
            return self.callee_for(id);
        };
        // A library's wrappers never change the pointers that they measure.
        if !self.sources.is_system(self.sources.file_loc(decl.loc)) {
            return self.callee_for(id);
        }
        let parameters = self.attrs.bodies[body as usize].parameters.iter().map(|&(parameter, _)| parameter);
        let sized = |(parameter, &argument)| Some((parameter, self.attrs.rest_of_member_array(argument)?));
        let sizes: Sizes = parameters.zip(arguments).filter_map(sized).collect();
        if sizes.is_empty() {
            return self.callee_for(id);
        }
        if let Some(&copy) = self.sized_copies.copies.get(&sizes) {
            return copy;
        }
        let suffix: String = sizes.iter().map(|(_, size)| format!(".{size}")).collect();
        let copy = self.inline_copy(id, self.unique_name(format!("{}.inline{suffix}", self.name(decl.name))));
        self.sized_copies.copies.insert(sizes.clone(), copy);
        self.sized_copies.sizes.insert(copy, sizes);
        copy
    }

    /// The size of the closest object around `pointer`, given that of the whole object.
    pub(super) fn closest_size(&mut self, pointer: ExprId, whole: Value) -> Value {
        let sizes = self.frame.global.and_then(|function| self.sized_copies.sizes.get(&function));
        let named = self.attrs.decl_of(pointer);
        let Some(&(_, size)) = sizes.into_iter().flatten().find(|(parameter, _)| Some(*parameter) == named) else {
            return whole;
        };
        let member = self.size_value(size);
        let is_smaller = self.b.compare(Relation::LESS, false, member, whole);
        self.b.select(is_smaller, member, whole)
    }
}
