//! Times the compiled update on a circuit from `banc --emit ir`, for `run.py` to compare with C.
//! Prints updates a second and a checksum. The kernel is private, so its modules are included here.
#![allow(dead_code, unused_imports, unused_macros, reason = "only part of each included module is used")]

#[path = "../src/diagnostics/mod.rs"]
mod diagnostics;
#[path = "../src/gauge.rs"]
mod gauge;
#[path = "../src/ids.rs"]
mod ids;
#[path = "../src/ir/mod.rs"]
mod ir;
#[path = "../src/jit/mod.rs"]
mod jit;
#[path = "../src/limits.rs"]
mod limits;
#[path = "../src/logic"]
mod logic {
    mod effects;
    mod tabulator;
    mod truth;
    use effects::Effects;
    pub use tabulator::Tabulator;
    pub use truth::Truth;
}
#[path = "../src/machine.rs"]
mod machine;
#[path = "../src/random.rs"]
mod random;
#[path = "../src/watch.rs"]
mod watch;
#[path = "../src/work.rs"]
mod work;

use std::collections::HashMap;
use std::time::Instant;

use ids::Id;
use ir::{Lit, Network, NodeId};
use jit::{Compilation, LANES, Lanes, Stepper};

/// As many as enumeration updates in one call.
const BLOCKS: usize = 8;

fn parse(text: &str) -> Network {
    let rules: Vec<(&str, &str)> =
        text.lines().filter_map(|line| line.trim().strip_prefix("next ")?.rsplit_once(" = ")).collect();
    let mut network = Network::default();
    let mut wires = HashMap::from([("false", Lit::FALSE), ("true", Lit::TRUE)]);
    let read = |wires: &HashMap<&str, Lit>, wire: &str| wires[wire.trim_start_matches('!')] ^ wire.starts_with('!');
    for (wire, gate) in
        text.lines().filter_map(|line| line.trim().split_once(" = ")).filter(|(wire, _)| wire.starts_with('%'))
    {
        let lit = match gate.split_once(' ').map(|(kind, rest)| (kind, rest, rest.split_once(", "))) {
            Some(("and", _, Some((a, b)))) => network.circuit.and(read(&wires, a), read(&wires, b)),
            Some(("xor", _, Some((a, b)))) => network.circuit.xor(read(&wires, a), read(&wires, b)),
            Some((_, name, _)) => network
                .circuit
                .var(NodeId::new(rules.iter().position(|rule| rule.0 == name).expect("a node has a rule"))),
            None => panic!("not a gate: {gate}"),
        };
        wires.insert(wire, lit);
    }
    Network { rules: rules.iter().map(|rule| read(&wires, rule.1)).collect(), ..network }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let [file, bits, updates] = &arguments[..] else { return println!("run benches/run.py, which calls this") };
    let (network, updates) =
        (parse(&std::fs::read_to_string(file).expect("the file is readable")), updates.parse().expect("a number"));
    let word = |place: usize| (place as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mut states: Vec<Lanes> = (0..BLOCKS * network.size()).map(|place| Lanes([word(place); 2])).collect();
    let mut stepper = Stepper::new(&network, Compilation { is_at_once: true, may_be_wide: bits == "512" });
    stepper.expect(1);
    let start = Instant::now();
    stepper.advance(&mut states, updates);
    let checksum = states.iter().fold(0u64, |sum, lanes| sum.wrapping_mul(31).wrapping_add(lanes.0[0]));
    println!("{} {checksum}", (updates * BLOCKS * LANES) as f64 / start.elapsed().as_secs_f64());
}
