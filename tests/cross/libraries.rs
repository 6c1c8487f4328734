//! The libraries that are linked have no instruction that the processor lacks, and pass floating values as it does.

use crate::support::workspace::{Printed, Workspace};

#[test]
fn each_arm_processor_gets_its_own_build() {
    let builds = [
        ("arm1176jzf-s -mfloat-abi=soft", "."),
        ("arm1176jzf-s -mfloat-abi=hard", "arm/v5te/hard"),
        ("cortex-a9 -mfloat-abi=soft", "thumb/v7-a/nofp"),
        ("cortex-a9 -mfloat-abi=softfp -mfpu=neon", "thumb/v7-a+simd/softfp"),
        ("cortex-a9 -mfloat-abi=hard -mfpu=vfpv3-d16", "thumb/v7-a+fp/hard"),
        ("cortex-a7 -mfloat-abi=hard", "thumb/v7ve+simd/hard"),
        ("cortex-r4 -mfloat-abi=soft", "thumb/v7/nofp"),
        ("cortex-r5 -mfloat-abi=hard", "thumb/v7+fp/hard"),
        ("cortex-m0 -mfloat-abi=soft", "thumb/v6-m/nofp"),
        ("cortex-m23 -mfloat-abi=soft", "thumb/v8-m.base/nofp"),
        ("cortex-m3 -mfloat-abi=soft", "thumb/v7-m/nofp"),
        ("cortex-m4 -mfloat-abi=softfp", "thumb/v7e-m+fp/softfp"),
        ("cortex-m7 -mfloat-abi=hard", "thumb/v7e-m+dp/hard"),
        ("cortex-m7 -mfloat-abi=hard -mfpu=fpv5-sp-d16", "thumb/v7e-m+fp/hard"),
        ("cortex-m33+nodsp -mfloat-abi=hard", "thumb/v8-m.main+fp/hard"),
    ];
    let here = Workspace::with(&[]);
    for (_, folder) in builds {
        here.write(&format!("root/lib/gcc/arm-none-eabi/12/{folder}/libgcc.a"), "");
        here.write(&format!("root/arm-none-eabi/lib/{folder}/libc.a"), "");
    }
    for (processor, folder) in builds {
        let command = format!("kilncc --target=arm-none-eabi --sysroot=root -mcpu={processor}");
        here.run(&format!("{command} -print-libgcc-file-name")).has(&format!("/12/{folder}/libgcc.a"));
        here.run(&format!("{command} -print-file-name=libc.a")).has(&format!("/lib/{folder}/libc.a"));
    }
}

#[test]
fn linux_libraries_of_another_float_abi_are_not_used() {
    let here = Workspace::with(&[]);
    for options in ["armv7-linux-gnueabihf -mfloat-abi=softfp", "riscv64-linux-gnu -mabi=lp64"] {
        let name = here.run(&format!("kilncc --target={options} -print-file-name=libgcc.a"));
        name.lacks("gnueabihf").lacks("riscv64-linux-gnu/12/libgcc.a");
    }
    here.write("root/usr/lib/gcc/arm-linux-gnueabi/12/libgcc.a", "");
    here.run("kilncc --target=armv7-linux-gnueabihf -mfloat-abi=soft --sysroot=root -print-libgcc-file-name")
        .has("root/usr/lib/gcc/arm-linux-gnueabi/12");
}

#[test]
fn a_processor_below_the_ports_baseline_is_warned_of() {
    let here = Workspace::with(&[("a.c", "int main(void) { return 0; }")]);
    here.run("kilncc --target=armv7-linux-gnueabihf -mcpu=arm1176jzf-s a.c").has("libgcc is built for armv7-a");
    here.run("kilncc --target=riscv64-linux-gnu -march=rv64imafd a.c").has("libgcc is built for rv64gc");
    for target in ["i686", "riscv64", "powerpc64le", "s390x", "aarch64"] {
        assert_eq!(here.run(&format!("kilncc --target={target}-linux-gnu a.c")), "");
    }
    assert_eq!(here.run("kilncc --target=armv7-linux-gnueabihf -mcpu=cortex-a9 a.c"), "");
}
