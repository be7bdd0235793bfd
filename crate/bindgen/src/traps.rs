//! Turns the compiler's own checks into bare traps. Their arguments and messages are a twentieth of the
//! download, and the same seed, run natively, tells all that they would.

use walrus::ir::{Instr, InstrLocId, Unreachable, VisitorMut, dfs_pre_order_mut};
use walrus::{FunctionId, Module};

/// Parts of the names of the functions that `core` calls when such a check fails.
const FAILURES: [&str; 5] =
    ["panic_bounds_check", "slice_index_fail", "len_mismatch_fail", "panic_const", "option::unwrap_failed"];

struct Trapper(Vec<FunctionId>);

impl VisitorMut for Trapper {
    fn visit_instr_mut(&mut self, instruction: &mut Instr, _: &mut InstrLocId) {
        if matches!(instruction, Instr::Call(call) if self.0.contains(&call.func)) {
            *instruction = Unreachable {}.into();
        }
    }
}

pub fn trap_on_failed_checks(module: &mut Module) {
    let is_failure = |name: &str| FAILURES.iter().any(|failure| name.contains(failure));
    let failures = module.funcs.iter().filter(|function| function.name.as_deref().is_some_and(is_failure));
    let mut trapper = Trapper(failures.map(|function| function.id()).collect());
    for (_, function) in module.funcs.iter_local_mut() {
        dfs_pre_order_mut(&mut trapper, function, function.entry_block());
    }
}
