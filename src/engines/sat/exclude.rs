//! Requires that a state in a solver is none of some known ones.
//!
//! A few states get a clause each. Many would slow every step of the solver, so they become a trie: a circuit that
//! reads the nodes in order and is true just of those states. Equal branches are one gate, so `0011 0111 1011 1111`
//! shrinks to "the last two nodes are on".

use crate::engines::{Context, Route, Technique};
use crate::ids::{Id, ids};
use crate::ir::{Circuit, Lit, NodeId, State};
use crate::sat::{Encoder, SatLit, Solver};
use crate::watch::Halt;

pub fn exclude(mut states: Vec<&State>, nodes: &[SatLit], solver: &mut Solver, context: &Context) -> Result<(), Halt> {
    const GATES_PER_CHECK: usize = 4_096;
    if states.len() <= context.thresholds().states_as_clauses || !context.uses(Technique::Trie) {
        for state in states {
            solver.add(nodes.iter().zip(state.bits()).map(|(&node, is_on)| node ^ is_on));
        }
        return Ok(());
    }
    context.progress.mark(Route::Trie);
    states.sort_unstable();
    let mut circuit = Circuit::default();
    let set = trie(&states, nodes.len(), &mut circuit, context)?;
    let _booking = context.memory.book(solver.bytes_of_jump(circuit.size()))?;
    let mut encoder = Encoder::over(&circuit, ids(nodes.len()).zip(nodes.iter().copied()));
    for id in circuit.gates().ids() {
        encoder.encode(Lit::of(id), solver);
        if id.index().is_multiple_of(GATES_PER_CHECK) {
            context.watch.check_turn()?;
        }
    }
    let is_member = encoder.encode(set, solver);
    solver.add([!is_member]);
    Ok(())
}

/// The states that agree on all nodes before some node.
struct Branch<'a> {
    example: &'a State,
    /// The first node in which they differ from the branch before.
    parts_at: Option<NodeId>,
    /// True of their values from that node on.
    wire: Lit,
}

/// The set of sorted, distinct `states`, built from the last node to the first.
fn trie(states: &[&State], size: usize, circuit: &mut Circuit, context: &Context) -> Result<Lit, Halt> {
    const BYTES_PER_ENCODED_GATE: u64 = 600;
    let leaf = |place: usize| Branch {
        example: states[place],
        parts_at: place.checked_sub(1).and_then(|before| first_difference(states[before], states[place])),
        wire: Lit::TRUE,
    };
    let mut branches: Vec<Branch> = (0..states.len()).map(leaf).collect();
    for node in ids(size).rev() {
        context.watch.check_turn()?;
        context.memory.reserve(circuit.size() as u64 * BYTES_PER_ENCODED_GATE)?;
        let var = circuit.var(node);
        let mut rest = branches.into_iter().peekable();
        branches = Vec::new();
        while let Some(branch) = rest.next() {
            let wire = match rest.next_if(|sibling| sibling.parts_at == Some(node)) {
                Some(with_node_on) => circuit.select(var, with_node_on.wire, branch.wire),
                None => circuit.and(var ^ !branch.example.get(node), branch.wire),
            };
            branches.push(Branch { wire, ..branch });
        }
    }
    Ok(branches.first().map_or(Lit::FALSE, |branch| branch.wire))
}

fn first_difference(a: &State, b: &State) -> Option<NodeId> {
    let word = (0..a.words().len()).find(|&word| a.words()[word] != b.words()[word])?;
    let differing = a.words()[word] ^ b.words()[word];
    Some(NodeId::new(64 * word + differing.leading_zeros() as usize))
}
