//! Lets `-fprofile-use` find a profile in the folder where each file is compiled, as it does with GCC.
//!
//! A program writes one profile, into the folder of its first object. So each object gets a destructor that links to
//! the profile from its own, and from the working directory, where clang's programs leave theirs:
//!
//! ```c
//! const char *profile = __llvm_profile_get_filename();
//! if (getenv("LLVM_PROFILE_FILE") || *profile != '/') return;
//! FILE *file = fopen(profile, "a");
//! if (!file) {
//!     // The runtime has tried to write it already, since its exit handler comes before destructors.
//!     __llvm_profile_set_filename("default_%m.profraw");
//!     __llvm_profile_write_file();
//!     return;
//! }
//! fclose(file);
//! link_from(folder);
//! link_from(".");
//! ```

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use inkwell::builder::{Builder, BuilderError};
use inkwell::module::{Linkage, Module};
use inkwell::targets::TargetData;
use inkwell::types::{BasicMetadataTypeEnum, BasicType, BasicTypeEnum, FunctionType};
use inkwell::values::{BasicValue, BasicValueEnum, FunctionValue};
use inkwell::{AddressSpace, IntPredicate};

use super::{add_attribute, private_constant};
use crate::backend::RAW_PROFILE_PATTERN;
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
        let byte = context.i8_type();
        let [entry, opening, away, at_home, done] = [(); 5].map(|()| context.append_basic_block(function, ""));

        builder.position_at_end(entry);
        let name = builder.build_alloca(byte.array_type(PATH_MAX), "")?.into();
        let profile = self.call("__llvm_profile_get_filename", pointer, &[], &[]);
        let chosen = self.call("getenv", pointer, &[self.text(b"LLVM_PROFILE_FILE")], &[]);
        let is_default = builder.build_is_null(chosen.into_pointer_value(), "")?;
        let first = builder.build_load(byte, profile.into_pointer_value(), "")?.into_int_value();
        let is_absolute = builder.build_int_compare(IntPredicate::EQ, first, byte.const_int(b'/'.into(), false), "")?;
        builder.build_conditional_branch(builder.build_and(is_default, is_absolute, "")?, opening, done)?;

        builder.position_at_end(opening);
        let file = self.call("fopen", pointer, &[profile, self.text(b"a")], &[]);
        builder.build_conditional_branch(builder.build_is_null(file.into_pointer_value(), "")?, away, at_home)?;

        builder.position_at_end(away);
        let renaming = context.void_type().fn_type(&[pointer.into()], false);
        let rename = self.callee("__llvm_profile_set_filename", renaming);
        raw::call(builder, renaming, rename, &[self.text(RAW_PROFILE_PATTERN.as_bytes())], Exit::Returns);
        self.call("__llvm_profile_write_file", context.i32_type().into(), &[], &[]);
        builder.build_unconditional_branch(done)?;

        builder.position_at_end(at_home);
        self.call("fclose", context.i32_type().into(), &[file], &[]);
        self.link_from(folder.as_os_str().as_bytes(), profile, name);
        self.link_from(b".", profile, name);
        builder.build_unconditional_branch(done)?;

        builder.position_at_end(done);
        builder.build_return(None).map(drop)
    }

    /// The link's path is put together in `name`. In the profile's own folder the name is taken, so nothing happens.
    fn link_from(&self, folder: &[u8], profile: BasicValueEnum<'c>, name: BasicValueEnum<'c>) {
        let context = self.module.get_context();
        let int = context.i32_type();
        let slash = int.const_int(b'/'.into(), false).into();
        let last_part = self.call("strrchr", context.ptr_type(AddressSpace::default()).into(), &[profile, slash], &[]);
        self.call(
            "snprintf",
            int.into(),
            &[name, self.path_max(), self.text(b"%s%s")],
            &[self.text(folder), last_part],
        );
        self.call("symlink", int.into(), &[profile, name], &[]);
    }

    fn path_max(&self) -> BasicValueEnum<'c> {
        let layout = TargetData::create(&self.module.get_data_layout().as_str().to_string_lossy());
        self.module.get_context().ptr_sized_int_type(&layout, None).const_int(PATH_MAX.into(), false).into()
    }

    fn callee(&self, name: &str, ty: FunctionType<'c>) -> BasicValueEnum<'c> {
        let callee = self.module.get_function(name).unwrap_or_else(|| self.module.add_function(name, ty, None));
        callee.as_global_value().as_basic_value_enum()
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
        raw::result(raw::call(&self.builder, ty, self.callee(name, ty), &[fixed, variadic].concat(), Exit::Returns))
    }
}
