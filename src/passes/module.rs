//! The passes on an acyclic module, whose output functions they keep.

use std::time::Instant;

use super::order::{CHEAP, most_rounds};
use super::paper::{AcyclicModule, Draft, synthesise_briefly};
use super::{Optimisation, Pass, Plan, Record};
use crate::watch::Watch;

pub fn reduce_module(module: AcyclicModule, plan: &Plan, watch: &Watch) -> (Draft, Vec<Record>) {
    let mut draft = Draft::new(module);
    let mut records = Vec::new();
    if let Some(passes) = &plan.passes {
        for &pass in passes {
            records.push(apply(pass, &mut draft, watch));
        }
        return (draft, records);
    }
    let rounds = if plan.optimisation == Optimisation::None { 0 } else { most_rounds(&draft.module.network) };
    for _ in 0..rounds {
        let size = draft.size();
        for pass in CHEAP {
            records.push(apply(pass, &mut draft, watch));
        }
        if draft.size() == size {
            break;
        }
    }
    if plan.runs(Pass::Paper) {
        // It runs the other costly passes itself.
        records.push(apply(Pass::Paper, &mut draft, watch));
    }
    (draft, records)
}

fn apply(pass: Pass, draft: &mut Draft, watch: &Watch) -> Record {
    let start = Instant::now();
    let mut remark = String::new();
    match pass {
        Pass::Paper => {
            let synthesis = synthesise_briefly(&draft.module, watch);
            remark = synthesis.bounds();
            let origins = synthesis.origins.map(|&origin| draft.origins[origin?]);
            *draft = Draft { module: synthesis.module, origins };
        }
        Pass::Symmetry => remark = "a module is not enumerated, so it has no use for one".to_owned(),
        _ => draft.apply(pass, watch),
    }
    let network = &draft.module.network;
    Record { pass, nodes: network.size(), gates: network.circuit.logic_gates(), time: start.elapsed(), remark }
}
