//! The sizes at which a search changes its method. They bear on speed, never on a result.
//! Tests shrink them, so that networks small enough for brute force take every route.

use crate::work::Work;

#[derive(Clone, Debug)]
pub struct Thresholds {
    /// A network of this many nodes is enumerated in less time than any pass takes.
    pub tiny: usize,
    /// Up to this many, enumeration is done before the costly passes are.
    pub enumerated_unreduced: usize,
    /// Up to this many free inputs, searching is as quick a way as any to find that a list is too long.
    pub few_inputs: usize,
    /// The work that the favourite does before another engine has a turn.
    pub first_turn: Work,
    /// The estimated work of an enumeration is multiplied by this.
    pub enumeration_penalty: u32,

    /// Up to this many nodes, a table of successors is built without asking whether states merge.
    pub always_tabulated: usize,
    /// Above this many nodes, enumeration may take long enough for a rival to run beside it.
    pub long_enumeration_above: usize,
    /// Above this many nodes, it pays to merge the assignments that leave the same update.
    pub merged_above: usize,
    /// The estimated work of counting successors in windows is multiplied by this.
    pub window_penalty: f64,
    /// The estimated work of an enumeration by landmarks is multiplied by this.
    pub landmark_penalty: f64,
    /// A table of landmarks fits the cache up to this power of two.
    pub cached_table_bits: usize,
    /// Weights are sent up this many ranks of landmarks at once. That far, running a state costs about as much as packing it.
    pub ranks_in_a_stage: usize,
    /// The blocks of states that a thread takes at once.
    pub blocks_per_portion: u64,
    /// Up to this many nodes, and never above 31, a state and its weight share a word.
    pub narrow_keys: usize,
    /// The most slots in which a thread gathers states. They should fit its cache.
    pub gatherer_slots: usize,
    /// The states that may be spilt from those before they are run further.
    pub spilt_states: usize,
    /// More gathered states than this are first run further, in the hope that they merge.
    pub few_gathered_states: usize,

    /// The updates in the solver's first path. There must be some.
    pub first_path_length: usize,
    /// For a longer bound on periods, the full search is cheaper than looking for closed paths.
    pub longest_closed_path: usize,
    /// The effort after which the sliding solver hands a search over to CaDiCaL.
    pub sliding_effort: usize,
    /// The conflicts after which CaDiCaL first pauses to repeat its lemmas.
    pub first_pause: i32,

    /// The most variables in an equation of the fixed points, from 3 to 12.
    pub widest_equation: usize,

    /// Random walks are given up after this many phases in vain, times the square of the nodes that are free.
    pub walk_patience: usize,

    /// The steps that a job on sets of states gets before a better order is looked for: about as long as that takes.
    pub first_steps: u64,
    /// Below this many nodes, a store of sets is not swept.
    pub first_sweep: usize,
    /// Up to this many states, a formula is decided state by state, which takes some milliseconds.
    pub listed_for_formulas: usize,
    /// Up to this many states, eliminating those of a Markov chain one by one costs about as much as iterating.
    pub most_eliminated: usize,

    /// The BDD nodes that a first attempt has room for.
    pub first_bdd_room: usize,
    /// Below this many BDD nodes, a poor order of the variables costs less than sifting does.
    pub first_sift: usize,
    /// The BDD nodes in one part of the update.
    pub largest_cluster: usize,
    /// This many periodic states for each update so far are quicker to follow one by one than to sort with BDDs.
    pub few_periodic_states: usize,
    /// Up to this many entries, a layered BDD is not sifted.
    pub unsifted_layers: usize,
    /// Up to this many entries, one thread sifts a layered BDD.
    pub layers_on_one_thread: usize,
    /// Up to this many entries, a layered BDD keeps all of its basins together.
    pub undivided_layers: usize,
    /// A larger one is divided if its halves together are larger than it by at most this share.
    pub overlap_of_halves: f64,
    /// Up to this many periodic states, the basins of phenotypes are added up from a list.
    pub listed_for_phenotypes: usize,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            tiny: 10,
            enumerated_unreduced: 20,
            few_inputs: 12,
            first_turn: Work::from_millis(20),
            enumeration_penalty: 1,
            always_tabulated: 9,
            long_enumeration_above: 16,
            merged_above: 16,
            window_penalty: 1.0,
            landmark_penalty: 1.0,
            cached_table_bits: 18,
            ranks_in_a_stage: 6,
            blocks_per_portion: 256,
            narrow_keys: 31,
            gatherer_slots: 1 << 18,
            spilt_states: 8_000,
            few_gathered_states: 512,
            first_path_length: 8,
            longest_closed_path: 200,
            sliding_effort: 1_000_000,
            first_pause: 40,
            widest_equation: 10,
            walk_patience: 16,
            first_steps: 1 << 16,
            first_sweep: 1 << 18,
            listed_for_formulas: 1 << 14,
            most_eliminated: 128,
            first_bdd_room: 1 << 22,
            first_sift: 6_000,
            largest_cluster: 500,
            few_periodic_states: 5_000,
            unsifted_layers: 300,
            layers_on_one_thread: 20_000,
            undivided_layers: 50_000,
            overlap_of_halves: 0.5,
            listed_for_phenotypes: 20_000,
        }
    }
}
