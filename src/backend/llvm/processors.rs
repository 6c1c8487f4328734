//! LLVM's tables of processors and their features.

use std::ptr;

use inkwell::targets::TargetMachine;

use super::shim::{self, Sink, c_string};
use crate::target::{Tables, Target};

pub struct Processors;

/// Gathers the words that `list` gives to a sink, and whether it succeeded.
fn gathered(list: impl FnOnce(Sink) -> bool) -> Result<Vec<String>, Vec<String>> {
    let mut words = Vec::new();
    let succeeded = list(Sink::new(&mut |word: &[u8]| words.push(String::from_utf8_lossy(word).into_owned())));
    if succeeded { Ok(words) } else { Err(words) }
}

fn subtarget_features(target: &Target, cpu: Option<&str>, signed: &[String]) -> Option<Vec<String>> {
    super::machine::initialize(target.arch);
    let (triple, cpu, signed) = (c_string(target.triple), cpu.map(c_string), c_string(signed.join(",")));
    let cpu = cpu.as_ref().map_or(ptr::null(), |cpu| cpu.as_ptr());
    // SAFETY: the strings outlive the call, and the triple's back end is initialized.
    gathered(|sink| unsafe { shim::kilncc_subtarget_features(triple.as_ptr(), cpu, signed.as_ptr(), sink) }).ok()
}

impl Tables for Processors {
    fn features_of(&self, target: &Target, cpu: &str, signed: &[String]) -> Option<Vec<String>> {
        subtarget_features(target, Some(cpu), signed)
    }

    fn is_feature(&self, target: &Target, name: &str) -> bool {
        subtarget_features(target, None, &[]).is_some_and(|known| known.iter().any(|known| known == name))
    }

    fn host(&self, target: &Target) -> Option<(String, Vec<String>)> {
        (target.arch.is_x86() && cfg!(target_arch = "x86_64")).then(|| {
            let features = TargetMachine::get_host_cpu_features().to_string();
            (TargetMachine::get_host_cpu_name().to_string(), features.split_terminator(',').map(String::from).collect())
        })
    }

    fn x86_features(&self, cpu: &str, is_64_bit: bool) -> Option<Vec<String>> {
        // SAFETY: the string outlives the call.
        gathered(|sink| unsafe { shim::kilncc_x86_cpu_features(c_string(cpu).as_ptr(), is_64_bit, sink) }).ok()
    }

    fn x86_implied(&self, feature: &str, enabled: bool) -> Vec<String> {
        let list = |sink: Sink| {
            // SAFETY: the string outlives the call.
            unsafe { shim::kilncc_x86_implied_features(c_string(feature).as_ptr(), enabled, sink) };
            true
        };
        gathered(list).unwrap_or_default()
    }

    fn aarch64_features(&self, text: &str) -> Option<Vec<String>> {
        // SAFETY: the string outlives the call.
        gathered(|sink| unsafe { shim::kilncc_aarch64_features(c_string(text).as_ptr(), sink) }).ok()
    }

    fn arm_selection(&self, arch: &str, cpu: &str, fpu: &str) -> Option<Vec<String>> {
        let [arch, cpu, fpu] = [arch, cpu, fpu].map(c_string);
        // SAFETY: the strings outlive the call.
        gathered(|sink| unsafe { shim::kilncc_arm_selection(arch.as_ptr(), cpu.as_ptr(), fpu.as_ptr(), sink) }).ok()
    }

    fn riscv_isa(&self, text: &str) -> Result<String, String> {
        // SAFETY: the string outlives the call.
        let answer = gathered(|sink| unsafe { shim::kilncc_riscv_isa(c_string(text).as_ptr(), sink) });
        answer.map(|isa| isa.concat()).map_err(|fault| fault.concat())
    }
}
