//! Small circuits for truth tables.

use rustc_hash::FxHashMap;

use super::{Cube, Truth, irredundant_cover};
use crate::ids::Id;
use crate::ir::{Circuit, Copier, Lit, NodeId};

/// A circuit over the variables of a truth table.
pub struct Formula {
    circuit: Circuit,
    root: Lit,
}

impl Formula {
    pub(super) fn build(make: impl FnOnce(&mut Circuit) -> Lit) -> Self {
        let mut circuit = Circuit::default();
        Self { root: make(&mut circuit), circuit }
    }

    pub fn gates(&self) -> usize {
        self.circuit.logic_gates()
    }

    /// Adds the formula to `target`, with `wire` giving each variable of the table.
    pub fn apply(&self, target: &mut Circuit, mut wire: impl FnMut(&mut Circuit, usize) -> Lit) -> Lit {
        Copier::new(&self.circuit).copy(self.root, target, |target, var| wire(target, var.index()))
    }
}

/// The smallest of three designs: factored covers of the function and of its
/// negation, which suit biological rules, and cofactoring, which suits any rule.
pub fn resynthesise(function: &Truth) -> Formula {
    const MOST_CUBES: usize = 400;
    let fewest_possible = function.support().count().saturating_sub(1);
    let from_cover = |negated: bool| {
        let cubes = irredundant_cover(&if negated { !function } else { function.clone() }, MOST_CUBES)?;
        Some(Formula::build(|circuit| factor(&cubes, circuit) ^ negated))
    };
    let vars: Vec<usize> = (0..function.vars()).collect();
    let from_cofactors =
        || Some(Formula::build(|circuit| by_cofactors(function, &vars, circuit, &mut FxHashMap::default())));
    let designs: [&dyn Fn() -> Option<Formula>; 3] = [&|| from_cover(false), &|| from_cover(true), &from_cofactors];
    let mut best: Option<Formula> = None;
    for formula in designs.iter().filter_map(|design| design()) {
        if formula.gates() <= fewest_possible {
            return formula;
        }
        best = best.into_iter().chain([formula]).min_by_key(Formula::gates);
    }
    best.expect("cofactoring always gives a formula")
}

fn literal(circuit: &mut Circuit, var: usize, value: bool) -> Lit {
    circuit.var(NodeId::new(var)) ^ !value
}

/// Divides by the commonest literal, then by as much of the quotient's cofactor as divides evenly.
fn factor(cubes: &[Cube], circuit: &mut Circuit) -> Lit {
    if cubes.is_empty() || cubes.contains(&Cube::default()) {
        return (!cubes.is_empty()).into();
    }
    let mut counts = [[0; 2]; 32];
    for (var, value) in cubes.iter().flat_map(|cube| cube.literals()) {
        counts[var][usize::from(value)] += 1;
    }
    let literals = (0..32).rev().flat_map(|var| [(var, false), (var, true)]);
    let (var, value) =
        literals.max_by_key(|&(var, value)| counts[var][usize::from(value)]).expect("there are literals");
    let divided = cubes.iter().filter(|cube| cube.value(var) == Some(value));
    let mut quotient: Vec<Cube> = divided.map(|cube| cube.without(var)).collect();
    let common = quotient
        .iter()
        .fold(Cube { ones: !0, zeros: !0 }, |a, b| Cube { ones: a.ones & b.ones, zeros: a.zeros & b.zeros });
    let remove = |cube: Cube, part: Cube| Cube { ones: cube.ones & !part.ones, zeros: cube.zeros & !part.zeros };
    let join = |a: Cube, b: Cube| Cube { ones: a.ones | b.ones, zeros: a.zeros | b.zeros };
    let divisor: Vec<Cube> = if quotient.len() > 1 {
        quotient.iter_mut().for_each(|cube| *cube = remove(*cube, common));
        let quotient_vars = quotient.iter().fold(0, |vars, cube| vars | cube.vars());
        let multiples =
            cubes.iter().filter(|&&cube| join(cube, quotient[0]) == cube).map(|&cube| remove(cube, quotient[0]));
        let divides = |&divisor: &Cube| quotient.iter().all(|&cube| cubes.contains(&join(cube, divisor)));
        multiples.filter(|divisor| divisor.vars() & quotient_vars == 0).filter(divides).collect()
    } else {
        vec![if value { Cube { ones: 1 << var, zeros: 0 } } else { Cube { ones: 0, zeros: 1 << var } }]
    };
    let covered: Vec<Cube> = divisor.iter().flat_map(|&a| quotient.iter().map(move |&b| join(a, b))).collect();
    let rest: Vec<Cube> = cubes.iter().copied().filter(|cube| !covered.contains(cube)).collect();
    let left = match divisor[..] {
        [only] if only.vars() == 1 << var => literal(circuit, var, value),
        _ => factor(&divisor, circuit),
    };
    let (right, rest) = (factor(&quotient, circuit), factor(&rest, circuit));
    let product = circuit.and(left, right);
    circuit.or(product, rest)
}

/// Expands on the variable that leaves the least to do, sharing equal subfunctions.
/// `vars` numbers the table's variables; tables shrink as theirs drop out.
fn by_cofactors(function: &Truth, vars: &[usize], circuit: &mut Circuit, built: &mut Built) -> Lit {
    if let Some(value) = function.as_constant() {
        return value.into();
    }
    let key = normal_form(function, vars);
    if let Some(&lit) = built.get(&key) {
        return lit ^ function.row(0);
    }
    let (vars, normal) = &key;
    let is_built = |part: &Truth| vars.len() <= 8 && built.contains_key(&normal_form(part, vars));
    let work = |part: &Truth| if is_built(part) { 0 } else { (1 << part.support().count()) - 1 };
    let mut options = Vec::new();
    for var in 0..vars.len() {
        let (low, high) = (normal.cofactor(var, false), normal.cofactor(var, true));
        let (low_work, high_work, change_work) = (work(&low), work(&high), work(&low.combine(&high, |a, b| a ^ b)));
        let is_monotone = low.implies(&high) || high.implies(&low);
        options.push((low_work + high_work + usize::from(!is_monotone), var, None));
        options.push((low_work + change_work + 1, var, Some(false)));
        options.push((high_work + change_work + 1, var, Some(true)));
    }
    let (_, var, xor_with) = options.into_iter().min().expect("a function that is not constant has a variable");
    let (low, high) = (normal.cofactor(var, false), normal.cofactor(var, true));
    let wire = literal(circuit, vars[var], true);
    let lit = match xor_with {
        Some(value) => {
            let base = by_cofactors(if value { &high } else { &low }, vars, circuit, built);
            let change = by_cofactors(&low.combine(&high, |a, b| a ^ b), vars, circuit, built);
            let change = circuit.and(wire ^ value, change);
            circuit.xor(base, change)
        }
        None => {
            let (off, on) = (by_cofactors(&low, vars, circuit, built), by_cofactors(&high, vars, circuit, built));
            let off = if low.implies(&high) { off } else { circuit.and(!wire, off) };
            let on = if high.implies(&low) { on } else { circuit.and(wire, on) };
            circuit.or(off, on)
        }
    };
    built.insert(key, lit);
    lit ^ function.row(0)
}

type Built = FxHashMap<(Vec<usize>, Truth), Lit>;

/// The variables that matter, and the table over those alone, negated if it is true in row 0.
fn normal_form(function: &Truth, vars: &[usize]) -> (Vec<usize>, Truth) {
    let support: Vec<usize> = function.support().collect();
    let table = function.over(&support);
    (support.into_iter().map(|place| vars[place]).collect(), if table.row(0) { !&table } else { table })
}
