//! Findings as data.

use serde::{Serialize, Serializer};

use super::list::List;
use crate::engines::{Attractor, LongCycle};
use crate::report::json::{self, Items, States};
use crate::schema::{self, About, Big, Named, Sampling, Wholeness};
use crate::study::{Details, Findings, Question};
use crate::watch::Watch;

#[derive(Serialize)]
struct Fields<'a, L> {
    #[serde(flatten)]
    about: About,
    #[serde(flatten)]
    wholeness: Option<Wholeness>,
    #[serde(flatten)]
    sampling: Option<Sampling>,
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<Big>,
    #[serde(skip_serializing_if = "Option::is_none")]
    periods: Option<Named<Big>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attractors: Option<L>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    too_long: Vec<TooLong>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    undecided: Vec<schema::Attractor<States<'a>>>,
    /// Whether a long list is complete is only known once it has been written.
    #[serde(flatten)]
    later_wholeness: Option<WholenessOf<'a>>,
}

#[derive(Serialize)]
struct TooLong {
    period: Big,
    state: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    basin: Option<Big>,
}

struct WholenessOf<'a>(&'a Findings, &'a List<'a>);

impl Serialize for WholenessOf<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (findings, cut) = (self.0, self.1.cut());
        json::wholeness(findings.is_complete() && cut.is_none(), findings.stop().or(cut)).serialize(serializer)
    }
}

impl Serialize for Findings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        fields(self, &List::new(self, &Watch::default())).serialize(serializer)
    }
}

pub fn fields<'a>(findings: &'a Findings, list: &'a List) -> impl Serialize {
    let is_count = findings.question == Question::Count;
    let item = move |(place, attractor): (usize, &'a Attractor)| {
        let mut fields = json::attractor(attractor, findings.details(place), &findings.heading);
        if matches!(findings.question, Question::Samples { .. }) {
            fields.estimate = fields.basin.take().map(|hits| json::estimate(&hits.0, &findings.total));
        }
        fields.in_minimal_trap_space = findings.is_in_minimal_trap_space(place);
        fields
    };
    let too_long = |cycle: &LongCycle| TooLong {
        period: (&cycle.period).into(),
        state: findings.heading.naming.levels.spell(&cycle.state),
        basin: cycle.basin.as_ref().map(Big::from),
    };
    Fields {
        too_long: findings.long_cycles.iter().map(too_long).collect(),
        undecided: findings.undecided.iter().map(|it| json::attractor(it, Details::NONE, &findings.heading)).collect(),
        about: json::about(&findings.heading),
        wholeness: (!list.is_long).then(|| json::wholeness(findings.is_complete(), findings.stop())),
        sampling: json::sampling(findings.question.runs(), &findings.total, findings.unsettled),
        count: is_count.then(|| Big(findings.census.attractors())),
        periods: (is_count && findings.heading.has_periods()).then(|| json::periods(&findings.census)),
        attractors: (!is_count).then_some(Items(move || list.enumerate().map(item))),
        later_wholeness: list.is_long.then_some(WholenessOf(findings, list)),
    }
}
