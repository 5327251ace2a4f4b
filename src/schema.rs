//! The fields of JSON results that several share, or that `verify` reads back.

use std::num::NonZeroUsize;

use indexmap::IndexMap;
use num_bigint::BigUint;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub const VERSION: u32 = 1;

/// Values by name, in the order in which they were given.
pub type Named<T> = IndexMap<String, T>;

/// A whole number of any size. In JSON it is a string, since a reader's numbers may be too small for it.
/// Other serialisers get its bytes, the lowest first.
#[derive(Clone)]
pub struct Big(pub BigUint);

impl From<&BigUint> for Big {
    fn from(number: &BigUint) -> Self {
        Self(number.clone())
    }
}

impl Serialize for Big {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.collect_str(&self.0)
        } else {
            serializer.serialize_bytes(&self.0.to_bytes_le())
        }
    }
}

impl<'de> Deserialize<'de> for Big {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let digits = String::deserialize(deserializer)?;
        digits.parse().map(Self).map_err(|_| serde::de::Error::custom(format!("{digits:?} is no whole number")))
    }
}

#[derive(Serialize, Deserialize)]
pub struct Nodes {
    #[serde(default)]
    pub network: String,
    pub nodes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub labels: Option<Vec<String>>,
    /// The highest of each, unless all are Boolean.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub levels: Option<Vec<u8>>,
}

/// What a result is about.
#[derive(Serialize, Deserialize)]
pub struct About {
    #[serde(flatten)]
    pub model: Nodes,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub defined: Named<serde_json::Number>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub held: Named<u8>,
    /// Ranges and fixed interactions, as `--set` takes them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub altered: Vec<String>,
    /// As `--start` takes it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    /// The number of its states.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub starts: Option<Big>,
    /// Earlier releases left it out for parallel update.
    pub update: Option<String>,
    #[serde(rename = "where", skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_period: Option<NonZeroUsize>,
}

/// A cycle has `period` and `states`, and an attractor of asynchronous or permissive update has `space`.
#[derive(Serialize, Deserialize)]
pub struct Attractor<States> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub period: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub states: Option<States>,
    #[serde(flatten, skip_deserializing)]
    pub space: Option<Space>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub state: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub basin: Option<Big>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<Big>,
    /// The smallest space that holds it.
    #[serde(skip_serializing_if = "Option::is_none", skip_deserializing)]
    pub hull: Option<Space>,
    #[serde(flatten, skip_deserializing)]
    pub basins: Option<Basins>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probability: Option<f64>,
    #[serde(flatten, skip_deserializing)]
    pub estimate: Option<Estimate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub in_minimal_trap_space: Option<bool>,
}

#[derive(Serialize)]
pub struct Space {
    pub space: String,
    /// The lowest and the highest level of each node that is free, but not over all its levels.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub ranges: Named<[u8; 2]>,
}

#[derive(Serialize)]
pub struct Basins {
    pub weak_basin: Big,
    pub strong_basin: Big,
}

#[derive(Serialize)]
pub struct Estimate {
    pub hits: Option<u64>,
    pub share: f64,
    pub interval: [f64; 2],
}

#[derive(Serialize)]
pub struct Sampling {
    pub estimated: bool,
    pub samples: Option<u64>,
    pub seed: String,
    /// The share of the runs that had no fate yet.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unsettled: Option<f64>,
    /// Whether all that the start reaches is listed, even if no run met it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lists_all: Option<bool>,
}

#[derive(Serialize)]
pub struct Wholeness {
    pub complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<&'static str>,
}
