//! The engines for one connected piece of a network, and the costly passes that two of them share.
//!
//! Fewer nodes suit BDDs and enumeration, so those work on the reduced piece. The solver does not, since the passes
//! tangle its rules.

use std::borrow::Cow;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::policy::Shape;
use crate::diagnostics::plural;
use crate::engines::{
    BddEngine, Context, Engine, Enumeration, LARGEST_ENUMERATION, Periods, Route, Technique, Turn, Wanted,
    cost_of_enumerating, foreseen_symmetry, settles_slowly,
};
use crate::ir::Network;
use crate::passes::{Purpose, Reduction, Symmetry};
use crate::watch::Watch;
use crate::work::{Meter, Work};

/// Of a network that is not split. Long transients do not slow a search for short cycles.
pub fn rigid_shape(network: &Network, context: &Context) -> Shape {
    let is_worth_a_look = context.settings.periods == Periods::Any
        && (context.thresholds().enumerated_unreduced..=LARGEST_ENUMERATION).contains(&network.size())
        && !context.threads.are_busy;
    if is_worth_a_look && settles_slowly(network, context) { Shape::SlowToSettle } else { Shape::Rigid }
}

pub struct Piece<'a> {
    network: &'a Network,
    wanted: Wanted,
    /// Made when it is first needed. The end of a turn can interrupt it, and the next turn resume it.
    reduction: Mutex<Option<Reduction>>,
    symmetry: OnceLock<Option<Symmetry>>,
}

impl<'a> Piece<'a> {
    pub fn new(network: &'a Network, wanted: Wanted) -> Self {
        Self { network, wanted, reduction: Mutex::default(), symmetry: OnceLock::new() }
    }

    pub fn enumeration(&self) -> impl Engine {
        ReducedEnumeration { piece: self, started: None }
    }

    pub fn bdds(&self) -> impl Engine {
        ReducedBdds { piece: self, started: None }
    }

    fn reduction(&self) -> MutexGuard<'_, Option<Reduction>> {
        self.reduction.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs the costly passes as far as `watch` lets them go. Returns whether they are done.
    fn reduce(&self, watch: &Watch, context: &Context) -> bool {
        if !context.uses(Technique::CostlyPasses) {
            return true;
        }
        let mut reduction = self.reduction();
        let reduction = reduction.get_or_insert_with(|| Reduction::new(self.network.clone()));
        let earlier = reduction.records.len();
        let mut nodes = reduction.network.size();
        let is_done = reduction.resume(&context.settings.plan, Purpose::HardPiece, watch);
        for record in &reduction.records[earlier..] {
            context.progress.mark(Route::CostlyPasses);
            if record.nodes < nodes {
                context
                    .progress
                    .say(|| format!("`{}` leaves {} of {}", record.pass.name(), record.nodes, plural(nodes, "node")));
            }
            nodes = record.nodes;
        }
        is_done
    }

    fn reduced_so_far(&self) -> Reduction {
        self.reduction().clone().unwrap_or_else(|| Reduction::new(self.network.clone()))
    }

    /// Of enumerating the piece as it is, which keeps its symmetry.
    fn plain_estimate(&self, context: &Context) -> Option<Work> {
        let symmetry = self.symmetry.get_or_init(|| foreseen_symmetry(self.network, context));
        cost_of_enumerating(self.network, symmetry.as_ref(), context)
    }

    /// Of enumerating what the passes have left so far, if that is less.
    fn reduced_estimate(&self, context: &Context) -> Option<Work> {
        let reduced = cost_of_enumerating(&self.reduction().as_ref()?.network, None, context)?;
        if self.plain_estimate(context).is_none_or(|plain| reduced < plain) { Some(reduced) } else { None }
    }

    fn enumeration_estimate(&self, context: &Context) -> Option<Work> {
        self.reduced_estimate(context).or_else(|| self.plain_estimate(context))
    }
}

struct ReducedEnumeration<'a> {
    piece: &'a Piece<'a>,
    /// With the reduction that it works on, unless it works on the piece itself.
    started: Option<(Enumeration<'a>, Option<Reduction>)>,
}

impl<'a> ReducedEnumeration<'a> {
    fn start(piece: &'a Piece, context: &Context) -> (Enumeration<'a>, Option<Reduction>) {
        if piece.network.size() <= context.thresholds().enumerated_unreduced {
            return (Enumeration::new(Cow::Borrowed(piece.network), piece.wanted), None);
        }
        // The passes must not take longer than the enumeration that they are to shorten.
        let budget = piece.enumeration_estimate(context).map_or(Work::MAX, |estimate| estimate / 4);
        piece.reduce(&context.watch.for_a_turn(&Meter::new(), budget), context);
        if piece.reduced_estimate(context).is_none() && piece.plain_estimate(context).is_some() {
            return (Enumeration::new(Cow::Borrowed(piece.network), piece.wanted), None);
        }
        let reduction = piece.reduced_so_far();
        (Enumeration::new(Cow::Owned(reduction.network.clone()), piece.wanted), Some(reduction))
    }
}

impl Engine for ReducedEnumeration<'_> {
    fn resume(&mut self, context: &Context) -> Turn {
        let (enumeration, reduction) = self.started.get_or_insert_with(|| Self::start(self.piece, context));
        let turn = enumeration.resume(context);
        match reduction {
            Some(reduction) => lifted(turn, reduction),
            None => turn,
        }
    }

    fn estimate(&self, context: &Context) -> Option<Work> {
        match &self.started {
            Some((enumeration, _)) => enumeration.estimate(context),
            None => self.piece.enumeration_estimate(context),
        }
    }
}

struct ReducedBdds<'a> {
    piece: &'a Piece<'a>,
    started: Option<(BddEngine, Reduction)>,
}

impl Engine for ReducedBdds<'_> {
    fn resume(&mut self, context: &Context) -> Turn {
        if self.started.is_none()
            && !self.piece.reduce(&context.watch, context)
            && let Err(halt) = context.watch.check_turn()
        {
            return Turn::of(Err(halt));
        }
        let (engine, reduction) = self.started.get_or_insert_with(|| {
            let reduction = self.piece.reduced_so_far();
            (BddEngine::for_cycles(reduction.network.clone(), self.piece.wanted), reduction)
        });
        lifted(engine.resume(context), reduction)
    }
}

fn lifted(turn: Turn, reduction: &Reduction) -> Turn {
    turn.map(|set| set.lifted(reduction))
}
