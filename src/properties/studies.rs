use super::generate::{Shape, any_network, maybe_constrained, network, numbered};
use super::{context, for_seeds, oracle, pick};
use crate::engines::{Engine, Shard};
use crate::ir::{NodeId, State};
use crate::report::{self, Format};
use crate::study::{Merged, Question, Screen, ScreenPlan, ShardFile, ShardJob, Subject, Trajectory, merge, mutants};

fn json(write: impl FnOnce(Format, report::Out) -> std::io::Result<()>) -> String {
    let mut text = Vec::new();
    write(Format::Json, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

fn merged(count: u64, shard: impl Fn(Shard) -> ShardFile) -> String {
    let stored =
        |index| (format!("part{index}"), ShardFile::parse("part", &shard(Shard { index, count }).to_text()).unwrap());
    match merge((0..count).rev().map(stored).collect()).unwrap_or_else(|faults| panic!("{faults:?}")) {
        Merged::Findings(findings) => {
            json(|format, out| report::findings::write(&findings, format, &Default::default(), out).map(drop))
        }
        Merged::Screen(screen) => json(|format, out| report::screen::write(&screen, format, out)),
    }
}

#[test]
fn each_row_of_a_screen_is_the_run_with_those_nodes_set() {
    for_seeds(30, |random| {
        let (size, are_double) = (pick(random, &[2, 5, 8, 12, 19, 22]), random.bit());
        let model = numbered(network(random, Shape::Biological, size));
        let mut subject = Subject::new(&model);
        subject.held[model.network.nodes().next_back().unwrap()] = pick(random, &[None, Some(false), Some(true)]);
        let nodes: Vec<NodeId> = subject.free_part().1.into_iter().take(3).collect();
        let (engine, with_basins) =
            (pick(random, &[Engine::Auto, Engine::Auto, Engine::Jit, Engine::Sat]), random.bit());
        let plan = ScreenPlan {
            mutants: mutants(&nodes, &[false, true], are_double),
            readouts: nodes,
            with_basins,
            keeps_attractors: true,
            time_for_each: None,
        };
        let context = context(|settings| settings.engine = engine);
        let screen = Screen::run(&subject, &plan, &context).unwrap();
        assert_eq!(screen.rows.len(), plan.mutants.len());
        assert_eq!(screen.rows[0].gained_and_lost, Some(Default::default()));
        for row in &screen.rows {
            let mut mutant = subject.clone();
            row.mutant.iter().for_each(|&(node, value)| mutant.held[node] = Some(value));
            assert_eq!(
                row.attractors,
                mutant.answer(if with_basins { Question::Basins } else { Question::Attractors }, &context).attractors
            );
        }
        let sharded = merged(1 + random.below(5) as u64, |shard| {
            ShardJob::screen(&subject, &plan, shard, &context).run(None, &context).unwrap()
        });
        assert_eq!(sharded, json(|format, out| report::screen::write(&screen, format, out)));
    });
}

#[test]
fn merged_shards_equal_the_single_run() {
    for_seeds(60, |random| {
        let network =
            if random.below(4) == 0 { network(random, Shape::Biological, 26) } else { any_network(random, 0..=12) };
        let model = numbered(maybe_constrained(random, network));
        let condition = (model.network.invariant != crate::ir::Lit::TRUE).then(|| "some condition".to_owned());
        let (subject, question) = (
            Subject { condition, ..Subject::new(&model) },
            pick(random, &[Question::Attractors, Question::Basins, Question::Count]),
        );
        let context = context(|_| {});
        let sharded = merged(1 + random.below(7) as u64, |shard| {
            ShardJob::enumeration(&subject, question, shard, &context).unwrap().run(None, &context).unwrap()
        });
        assert_eq!(
            sharded,
            json(|format, out| report::findings::write(
                &subject.answer(question, &context),
                format,
                &Default::default(),
                out
            )
            .map(drop))
        );
    });
}

#[test]
fn a_trajectory_follows_the_update_to_its_first_periodic_state() {
    for_seeds(60, |random| {
        let model = numbered(any_network(random, 1..=9));
        let start: State = model.network.nodes().map(|_| random.bit()).collect();
        let trajectory = Trajectory::follow(&Subject::new(&model), &start, &[], &context(|_| {}));
        let (states, transient) = (&trajectory.states, trajectory.transient.unwrap());
        let updates: Vec<State> = states.iter().map(|state| model.network.update(state)).collect();
        assert_eq!([&[start], &updates[..]].concat(), [&states[..], &states[transient..=transient]].concat());
        let periodic: Vec<State> =
            oracle::basins(&model.network).into_iter().flat_map(|attractor| attractor.states).collect();
        assert_eq!(states.iter().position(|state| periodic.contains(state)), Some(transient));
    });
}
