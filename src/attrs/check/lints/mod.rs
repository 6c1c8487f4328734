//! Warnings about valid programs.

use super::Checker;
use super::decl::Specified;
use super::stmt::Switch;
use crate::attrs::decls::{DeclId, DeclKind};
use crate::attrs::types::Type;
use crate::source::{Loc, Span, Symbol};
use crate::syntax::ast::{BinaryOp, ExprId};

impl Checker<'_, '_> {
    pub fn lint_missing_prototype(&self, _: Symbol, _: Option<DeclId>, _: &Specified, _: Loc) {}
    pub fn lint_shadowing(&self, _: Symbol, _: Loc, _: DeclKind) {}
    pub fn lint_subscript(&self, _: ExprId, _: ExprId) {}
    pub fn lint_call(&self, _: ExprId, _: &[ExprId]) {}
    pub fn lint_constant_conversion(&self, _: ExprId) {}
    pub fn lint_cast(&self, _: ExprId, _: Type, _: Type, _: Span) {}
    pub fn lint_unused_value(&self, _: ExprId) {}
    pub fn lint_condition(&self, _: ExprId) {}
    pub fn lint_binary(&self, _: BinaryOp, _: ExprId, _: ExprId, _: Loc) {}
    pub fn lint_operands(&self, _: BinaryOp, _: ExprId, _: ExprId, _: Loc) {}
    pub fn lint_switch_coverage(&self, _: ExprId, _: &Switch) {}
    pub fn lint_returned_address(&self, _: ExprId) {}
    pub fn lint_unused(&self, _: DeclId) {}
}
