//! The shape of a rule, which is its gates whatever nodes they read, and what is known of each shape.
//!
//! `a & !b` and `c & !d` have one shape. Passes and splits meet the same shapes again and again, so each thread
//! keeps what it has worked out. That depends on the shape alone, so the cache never changes a result.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::influence::Analyst;
use super::resynthesis::Formula;
use super::{Truth, resynthesise};
use crate::ids::{Id, Table};
use crate::ir::{Circuit, Copier, Gate, GateId, Lit, NodeId};
use crate::watch::Watch;

/// A rule's gates by themselves, its last being the rule, with its variables numbered from 0.
pub type Shape = Vec<Gate>;

pub struct ShapeAnalysis {
    /// The variables that matter.
    pub essential: Vec<usize>,
    /// The function of those, unless they are too many.
    pub table: Option<NormalTable>,
    /// Over all the shape's variables. `None` if the shape is the best known.
    pub better: Option<Formula>,
}

/// A function or its negation, whichever is false in row 0, so that opposite rules have equal tables.
pub struct NormalTable {
    pub truth: Rc<Truth>,
    pub is_negated: bool,
}

#[derive(Default)]
struct ShapeCache {
    analyses: FxHashMap<Shape, Rc<ShapeAnalysis>>,
    /// The room that it takes, counted in gates.
    size: usize,
}

thread_local! {
    static CACHE: RefCell<ShapeCache> = RefCell::default();
}

pub fn analyse_cached(shape: Shape, watch: &Watch) -> Rc<ShapeAnalysis> {
    const LARGEST_CACHE: usize = 400_000;
    const SIZE_OF_ENTRY: usize = 16;
    CACHE.with_borrow_mut(|cache| {
        if let Some(analysis) = cache.analyses.get(&shape) {
            return analysis.clone();
        }
        let analysis = Rc::new(analyse(&shape, watch));
        if cache.size > LARGEST_CACHE {
            *cache = ShapeCache::default();
        }
        // An analysis that a stop cut short is safe, but later runs must not depend on it.
        if !watch.is_stopped() {
            cache.size += SIZE_OF_ENTRY + shape.len();
            cache.analyses.insert(shape, analysis.clone());
        }
        analysis
    })
}

fn analyse(shape: &Shape, watch: &Watch) -> ShapeAnalysis {
    let mut circuit = Circuit::with_capacity(shape.len());
    let root = build(shape, &mut circuit);
    let mut analyst = Analyst::new(&circuit, watch);
    let essential = analyst.essential(root);
    let places: Vec<usize> = essential.iter().map(|var| var.index()).collect();
    let gates = shape.iter().filter(|gate| gate.is_logic()).count();
    let mentioned = shape.len() - gates;
    let has_idle_vars = essential.len() < mentioned;

    let mut better = None;
    if essential.len() > Truth::MOST_VARS {
        if has_idle_vars {
            let keep_essential = |target: &mut Circuit, var| var_if_among(var, &essential, target);
            better = Some(Formula::build(|target| Copier::new(&circuit).copy(root, target, keep_essential)));
        }
        return ShapeAnalysis { essential: places, table: None, better };
    }
    let truth = analyst.tabulator.table(root, &essential);
    // No circuit joins n variables with fewer than n - 1 gates.
    if gates >= essential.len() {
        let formula = resynthesise(&truth);
        if has_idle_vars || formula.gates() < gates {
            let shape_var = |target: &mut Circuit, place: usize| target.var(essential[place]);
            better = Some(Formula::build(|target| formula.apply(target, shape_var)));
        }
    }
    let is_negated = truth.row(0);
    let truth = Rc::new(if is_negated { !&truth } else { truth });
    ShapeAnalysis { essential: places, table: Some(NormalTable { truth, is_negated }), better }
}

fn build(shape: &Shape, circuit: &mut Circuit) -> Lit {
    let mut wires = Table::<GateId, Lit>::default();
    for &gate in shape {
        let wire = circuit.add(gate, |lit| wires[lit.gate()] ^ lit.is_negated());
        wires.push(wire);
    }
    *wires.last().expect("a shape ends with its rule")
}

/// The variable if it is one of `sorted`, and false if not.
pub fn var_if_among(var: NodeId, sorted: &[NodeId], circuit: &mut Circuit) -> Lit {
    if sorted.binary_search(&var).is_ok() { circuit.var(var) } else { Lit::FALSE }
}
