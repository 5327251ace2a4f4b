//! Parts of a job, for a scheduler to spread over machines.

mod file;
mod merge;

pub use file::ShardFile;
use file::{Payload, StoredAttractor, StoredRow, digest};
pub use merge::{Merged, merge};

use super::{Question, Screen, ScreenPlan, Subject};
use crate::engines::{Context, Enumerator, Shard, Wanted};
use crate::ids::Id;
use crate::ir::{Model, Network, NodeInfo};
use crate::logic::minimise_rules;
use crate::passes::Reduction;
use crate::watch::Stop;

impl ShardFile {
    /// Enumerates one part of the states. A part that stops early is no shard at all.
    pub fn enumerate(subject: &Subject, question: Question, shard: Shard, context: &Context) -> Result<Self, Stop> {
        let (network, _) = subject.free_part();
        let reduction = match question {
            Question::Basins => Reduction::pruning(minimise_rules(&network)),
            _ => Reduction::run(network.clone().into_owned(), &context.settings.plan, &context.watch),
        };
        let enumerator = Enumerator::new(&reduction.network, shard, context)?;
        let payload = if question == Question::Count {
            let cycles = enumerator.summaries(shard, context)?;
            Payload::Count { cycles: cycles.into_iter().map(|cycle| (cycle.state.to_string(), cycle.period)).collect() }
        } else {
            let found = enumerator.run(&[], shard, Wanted::List, question == Question::Basins, context);
            found.stop.map_or(Ok(()), Err)?;
            let found = subject.with_held(
                found.doubled(network.size() - reduction.network.size()).mapped(|waves| reduction.lift(waves)),
            );
            let attractors = found.attractors().iter().map(StoredAttractor::from).collect();
            Payload::Attractors { question, max_states: context.settings.max_states, attractors }
        };
        // A reduction that a stop cut short would divide the states differently.
        context.watch.check()?;
        let job = (text_of(&reduction.network), question, context.settings.max_states);
        Ok(Self::new(subject, &job, shard, payload, context))
    }

    pub fn of_screen(screen: &Screen, subject: &Subject, plan: &ScreenPlan, shard: Shard, context: &Context) -> Self {
        let readouts = plan.readouts.iter().map(|node| node.index()).collect();
        let payload = Payload::Screen {
            readouts,
            with_basins: plan.with_basins,
            rows: screen.rows.iter().map(StoredRow::from).collect(),
        };
        Self::new(
            subject,
            &(&plan.mutants, &plan.readouts, plan.with_basins, context.settings.max_states),
            shard,
            payload,
            context,
        )
    }

    fn new(subject: &Subject, job: &dyn std::fmt::Debug, shard: Shard, payload: Payload, context: &Context) -> Self {
        let (heading, made_by) = (subject.heading(context), env!("CARGO_PKG_VERSION").to_owned());
        let job = digest(format!("{made_by} {heading:?} {} {job:?}", subject.model).as_bytes());
        Self { made_by, job, part: shard.index + 1, parts: shard.count, output_format: None, heading, payload }
    }
}

fn text_of(network: &Network) -> String {
    let nodes = network.nodes().map(|node| NodeInfo::named(node.index().to_string())).collect();
    Model { name: String::new(), nodes, network: network.clone() }.to_string()
}
