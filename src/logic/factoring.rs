//! Circuits for sums of products, by algebraic factoring.
//!
//! A sum is written as `divisor & quotient | rest`, treating literals as the unknowns of a polynomial, and each of
//! the three is factored in turn. The commonest literal suggests the quotient: in `ac + ad + bc + bd + e`, dividing
//! by `a` gives `c + d`. The divisor is then every cube whose products with that are all in the sum, here `a + b`.
//! So the sum is `(a + b)(c + d) + e`. Multiplying out gives the same cubes, so it is the same function.

use super::Cube;
use crate::ids::Id;
use crate::ir::{Circuit, Lit, NodeId};

/// Two sums whose product is part of a larger one.
struct Factors {
    divisor: Vec<Cube>,
    quotient: Vec<Cube>,
}

pub fn build_factored(cubes: &[Cube], circuit: &mut Circuit) -> Lit {
    if cubes.is_empty() {
        return Lit::FALSE;
    }
    if cubes.contains(&Cube::default()) {
        return Lit::TRUE;
    }
    let (var, value) = commonest_literal(cubes);
    let literal = Cube::literal(var, value);
    let Factors { divisor, quotient } = divide(cubes, literal);
    let products: Vec<Cube> = divisor.iter().flat_map(|&a| quotient.iter().map(move |&b| a.times(b))).collect();
    let rest: Vec<Cube> = cubes.iter().copied().filter(|cube| !products.contains(cube)).collect();

    let left =
        if divisor == [literal] { circuit.var(NodeId::new(var)) ^ !value } else { build_factored(&divisor, circuit) };
    let right = build_factored(&quotient, circuit);
    let rest = build_factored(&rest, circuit);
    let product = circuit.and(left, right);
    circuit.or(product, rest)
}

/// A variable and its value. Ties go to the lowest variable, and then to true.
fn commonest_literal(cubes: &[Cube]) -> (usize, bool) {
    let mut counts = [[0; 2]; 32];
    for (var, value) in cubes.iter().flat_map(|cube| cube.literals()) {
        counts[var][usize::from(value)] += 1;
    }
    let literals = (0..32).rev().flat_map(|var| [(var, false), (var, true)]);
    literals.max_by_key(|&(var, value)| counts[var][usize::from(value)]).expect("there are literals")
}

/// Factors whose product holds every cube that has `literal`.
fn divide(cubes: &[Cube], literal: Cube) -> Factors {
    let mut quotient: Vec<Cube> =
        cubes.iter().filter(|cube| cube.has_factor(literal)).map(|cube| cube.divided_by(literal)).collect();
    if quotient.len() == 1 {
        return Factors { divisor: vec![literal], quotient };
    }
    // What all the quotient's cubes share belongs to the divisor.
    let common = quotient.iter().copied().fold(quotient[0], Cube::common_factor);
    let mut quotient_vars = 0;
    for cube in &mut quotient {
        *cube = cube.divided_by(common);
        quotient_vars |= cube.vars();
    }
    let mut divisor = Vec::new();
    for &cube in cubes {
        if !cube.has_factor(quotient[0]) {
            continue;
        }
        let candidate = cube.divided_by(quotient[0]);
        let has_own_vars = (candidate.vars() & quotient_vars) == 0;
        if has_own_vars && quotient.iter().all(|other| cubes.contains(&other.times(candidate))) {
            divisor.push(candidate);
        }
    }
    Factors { divisor, quotient }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_product_of_sums_is_found_beside_a_remainder() {
        let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|var| Cube::literal(var, true));
        let cubes = [a.times(c), a.times(d), b.times(c), b.times(d), e];
        assert_eq!(commonest_literal(&cubes), (0, true));
        let factors = divide(&cubes, a);
        assert_eq!(factors.divisor, [a, b]);
        assert_eq!(factors.quotient, [c, d]);
        let mut circuit = Circuit::default();
        build_factored(&cubes, &mut circuit);
        assert_eq!(circuit.logic_gates(), 4);
    }
}
