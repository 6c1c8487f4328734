//! Lets `-fprofile-use` find a profile in the folder where each file is compiled, as it does with GCC.
//!
//! A program writes one profile, into the folder of its first object. So each object gets a destructor that links to
//! the profile from its own:
//!
//! ```c
//! const char *profile = __llvm_profile_get_filename();
//! if (!getenv("LLVM_PROFILE_FILE") && *profile == '/') {
//!     snprintf(name, sizeof name, "%s%s", folder, strrchr(profile, '/'));
//!     if (strcmp(profile, name)) symlink(profile, name);
//! }
//! ```

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use inkwell::builder::{Builder, BuilderError};
use inkwell::module::{Linkage, Module};
use inkwell::targets::TargetData;
use inkwell::types::{BasicMetadataTypeEnum, BasicType, BasicTypeEnum};
use inkwell::values::{BasicValue, BasicValueEnum, FunctionValue};
use inkwell::{AddressSpace, IntPredicate};

use super::{add_attribute, private_constant};
use crate::backend::llvm::profiles;
use crate::backend::llvm::raw::{self, Exit};

const PATH_MAX: u32 = 4096;

pub fn link_profile_from(module: &Module, folder: &Path) {
    let ty = module.get_context().void_type().fn_type(&[], false);
    let function = module.add_function("__kilncc_link_profile", ty, Some(Linkage::Internal));
    ["noprofile", "nounwind"].into_iter().for_each(|name| add_attribute(function, name));
    let writer = Writer { module, builder: module.get_context().create_builder() };
    writer.body(function, folder).expect("the builder has a place");
    profiles::add_destructor(module, function);
}

struct Writer<'m, 'c> {
    module: &'m Module<'c>,
    builder: Builder<'c>,
}

impl<'c> Writer<'_, 'c> {
    fn body(&self, function: FunctionValue<'c>, folder: &Path) -> Result<(), BuilderError> {
        let (context, builder) = (self.module.get_context(), &self.builder);
        let pointer = context.ptr_type(AddressSpace::default()).into();
        let int = context.i32_type().into();
        let byte = context.i8_type();
        let [entry, naming, linking, done] = [(); 4].map(|()| context.append_basic_block(function, ""));

        builder.position_at_end(entry);
        let name = builder.build_alloca(byte.array_type(PATH_MAX), "")?.into();
        let profile = self.call("__llvm_profile_get_filename", pointer, &[], &[]);
        let chosen = self.call("getenv", pointer, &[self.text(b"LLVM_PROFILE_FILE")], &[]);
        let is_default = builder.build_is_null(chosen.into_pointer_value(), "")?;
        let first = builder.build_load(byte, profile.into_pointer_value(), "")?.into_int_value();
        let is_absolute = builder.build_int_compare(IntPredicate::EQ, first, byte.const_int(b'/'.into(), false), "")?;
        builder.build_conditional_branch(builder.build_and(is_default, is_absolute, "")?, naming, done)?;

        builder.position_at_end(naming);
        let slash = context.i32_type().const_int(b'/'.into(), false).into();
        let last_part = self.call("strrchr", pointer, &[profile, slash], &[]);
        let layout = TargetData::create(&self.module.get_data_layout().as_str().to_string_lossy());
        let room = context.ptr_sized_int_type(&layout, None).const_int(PATH_MAX.into(), false).into();
        let parts = [self.text(folder.as_os_str().as_bytes()), last_part];
        self.call("snprintf", int, &[name, room, self.text(b"%s%s")], &parts);
        let order = self.call("strcmp", int, &[profile, name], &[]).into_int_value();
        let differs = builder.build_int_compare(IntPredicate::NE, order, order.get_type().const_zero(), "")?;
        builder.build_conditional_branch(differs, linking, done)?;

        builder.position_at_end(linking);
        self.call("symlink", int, &[profile, name], &[]);
        builder.build_unconditional_branch(done)?;

        builder.position_at_end(done);
        builder.build_return(None).map(drop)
    }

    fn text(&self, text: &[u8]) -> BasicValueEnum<'c> {
        let bytes = self.module.get_context().const_string(text, true);
        private_constant(self.module, ".profile", bytes).as_basic_value_enum()
    }

    fn call(
        &self,
        name: &str,
        result: BasicTypeEnum<'c>,
        fixed: &[BasicValueEnum<'c>],
        variadic: &[BasicValueEnum<'c>],
    ) -> BasicValueEnum<'c> {
        let parameters: Vec<BasicMetadataTypeEnum> = fixed.iter().map(|value| value.get_type().into()).collect();
        let ty = result.fn_type(&parameters, !variadic.is_empty());
        let callee = self.module.get_function(name).unwrap_or_else(|| self.module.add_function(name, ty, None));
        let callee = callee.as_global_value().as_basic_value_enum();
        raw::result(raw::call(&self.builder, ty, callee, &[fixed, variadic].concat(), Exit::Returns))
    }
}
