//! Every number that steers the search, each with its reason.
//!
//! Heats, detours and harms count in mean legs. A share is a chance, from 0 to 1. A price of
//! overload is the cost of each unit of energy that a battery lacks. Work counts in iterations.

macro_rules! params {
    ($($(#[doc = $reason:literal])+ $name:ident = $default:expr;)+) => {
        #[derive(Clone, Debug)]
        pub struct Params { $($(#[doc = $reason])+ pub $name: f64,)+ }

        impl Params {
            pub const DEFAULT: Self = Self { $($name: $default as f64,)+ };

            /// The parameter called `name`, for benchmarks to change.
            pub fn named(&mut self, name: &str) -> Option<&mut f64> {
                match name { $(stringify!($name) => Some(&mut self.$name),)+ _ => None }
            }
        }
    };
}

params! {
    /// Iterations in a second of one thread, to plan the work under a time limit.
    pace = 2.5e5;
    /// Up to so many tasks, a population settles in any time worth giving.
    few_tasks = 400;
    /// Beyond so many, regions do better however long the time.
    many_tasks = 2000;
    /// In between, a population needs this times tasks² iterations.
    population_work = 0.9;
    /// A fleet's needs far more, as its children are seldom even.
    fleet_work = 10;
    /// Up to so many tasks, orders are tried first, for plans that need several rare changes at once.
    order_tasks = 12;
    /// The iterations for each task that this may take.
    order_iterations = 600;
    /// The share of worse orders that it moves to, so as not to stall.
    order_wandering = 0.05;

    /// The most of a time limit that first tours may take, as recharges matter too.
    first_plan_share = 0.4;
    /// Up to so many tasks × depots², Split can afford to try every depot.
    exact_split_work = 3000;
    /// Tightness is full where recharges add this share to a plain tour.
    tight_detours = 0.4;
    /// Even a plain tour gains from some heat.
    least_tightness = 0.15;

    /// The neighbours listed for each place, at most 32. Good legs seldom lead further.
    near_tasks = 16;
    /// The depots listed for each place, from which kicks draw.
    near_depots = 6;
    /// Of those, the ones tried for a stop.
    tried_depots = 3;
    /// With no more depots, it is cheap to allow for every hop between them.
    few_depots = 128;
    /// A larger table of legs falls out of the cache, and is slower than computing them.
    tabulated_places = 600;

    /// The iterations between looks at the clock, the temperature and the price.
    round = 32;
    /// The price of overload steers for this share of valid states, as the best lie at the edge.
    valid_share = 0.42;
    /// A run of so many iterations moves its price by e each round; a longer one need not hurry.
    price_patience = 2000;
    /// The price that a run begins with if it knows no better.
    first_price = 2;
    /// Below this, overload would pile up faster than the price could recover.
    least_price = 0.1;
    /// The price by which plans that are all overloaded are ranked.
    ranking_price = 30;
    /// In batteries, the least that a missing leg counts as: more than any other change can mend.
    missing_leg = 4;
    /// Added to each overload, or else a hair too much would cost next to nothing.
    least_overload = 0.1;
    /// While a trip is overloaded, the share of steps that begin on one.
    aimed_steps = 0.3;
    /// What a trip that is overloaded after a round adds to its tasks' penalties, in a population.
    penalty = 0.7;
    /// The same in regions, whose rounds come oftener for each trip.
    region_penalty = 0.05;
    /// The share of penalties that fades in as many iterations as there are tasks.
    forgiveness = 0.12;
    /// The same in regions, whose penalties are lighter.
    region_forgiveness = 0.06;

    /// Under makespan, the mean price of time beyond its cost. More would make annealing stiff.
    pressure = 2.5;
    /// The share of its route by which a robot is late when its price of time has risen by 1.
    softness = 0.0012;
    /// What each unit of heat adds to that, so that a hot plan can change its outline.
    heat_softness = 0.025;
    /// The share of the way that deadlines move in as many iterations as there are tasks.
    balancing = 3;
    /// What a fleet's cost weighs against that price. More would keep robots idle that could help.
    fleet_cost = 0.04;
    /// Balance makes a plan stiff, so a fleet is annealed hotter by this factor.
    fleet_heat = 1.5;
    /// Chains and kicks seldom leave long routes even, so in regions they get this share of their odds.
    fleet_moves = 0.2;
    /// The least share of a fleet's time for annealing, as nothing else moves tasks between robots.
    fleet_share = 0.85;
    /// Of the rest, the share for chained Lin–Kernighan. Then the fleet is evened out again.
    fleet_polish = 0.7;
    /// The last share of a fleet's time, for shortening the routes that end early.
    tidy_share = 0.04;
    /// With fewer iterations for each task, that would hardly get past preparing.
    least_tidying = 2;
    /// Its first heat, enough to straighten a route that was left to wander.
    tidy_heat = 1;
    /// Meanwhile, the price of ending a mean leg after the makespan. It must never pay.
    strict_lateness = 1e12;

    /// The tasks of a patch. More would slow each scan, and fewer would cut SISR's strings short.
    patch_tasks = 42;
    /// The neighbours of each task that a patch spreads to, which makes it round.
    patch_spread = 6;
    /// The steps of SISR on one patch. Fewer would not repay the copying.
    patch_steps = 24;
    /// The nearest depots whose legs a patch may take in, so that tasks can open or close a trip.
    insertion_depots = 2;
    /// The trips' ends looked at for each, since a depot may have thousands.
    depot_ends = 40;
    /// Of all those legs, the ones that it takes.
    patch_legs = 7;
    /// SISR's longest string in a population, which has other means of making large changes.
    longest_string = 6.5;
    /// Roughly the most tasks that it takes out in one step.
    most_removed = 36;
    /// The chance of taking a further string from a trip that has lost one.
    same_trip = 0.15;

    /// The odds of each move count against 1 for a patch. On an overloaded trip, a patch has these.
    aimed_patches = 6;
    /// The odds of moving a stop to its best place, to suit the tasks' new places.
    stop_shifts = 3;

    /// The odds of a Lin–Kernighan chain in a population.
    chains = 3;
    /// The share of chains that all but ignore overload, as moving a stop may well mend it.
    heedless_chains = 0.5;
    /// The price that those put on it.
    chain_price = 0.05;
    /// The cuts that a chain tries in all.
    chain_tries = 25;
    /// The neighbours tried after the first cut. Deeper cuts try fewer, as they seldom pay.
    chain_breadth = 6;
    /// A chain takes the first change that it may, so it gets only this share of a step's leeway.
    chain_leeway = 0.3;
    /// The most that a chain may hope to gain by relieving its first trip.
    chain_relief = 1;

    /// The odds of a kick in a population.
    kicks = 6;
    /// The tasks of the patch in which a kick is repaired. Most kicks fail, so it is small.
    repair_tasks = 18;
    /// The most steps of SISR there.
    repair_steps = 8;
    /// A kick takes time in step with its trip, so trips of more tasks get fewer.
    long_trip = 40;
    /// The most that SISR can be hoped to win back after a kick.
    kick_harm = 4;
    /// The highest price of overload by which that harm is judged, since SISR may mend it.
    kick_price = 1;
    /// The share of kicks that are 2-opt or 2-opt* moves.
    two_opts = 0.7;
    /// The neighbours that such a kick chooses from.
    two_opt_neighbours = 12;
    /// The most that it may add.
    two_opt_detour = 3;
    /// Half of them all but ignore overload, as moving a stop may well mend it.
    heedless_price = 0.02;
    /// The other half put this price on it.
    heedful_price = 0.25;
    /// Among so few trips, seeing that a kick broke the route is cheaper than the rest of the step.
    few_trips = 30;
    /// Of the other kicks, the share that move a stop.
    stop_moves = 0.55;
    /// The share that drop one.
    merges = 0.18;
    /// The share that add one.
    splits = 0.18;
    /// The share that change hops, starts and idle robots.
    other_kicks = 0.09;

    /// The most members of a population, unless there are many tasks.
    members = 14;
    /// Loose problems need more members, to hold all the good legs between them.
    members_per_task = 0.2;
    /// Roughly the iterations for each task that a member takes until a tight population settles.
    member_iterations = 40;
    /// Beyond so many tasks, members and founders need more for each, in proportion.
    shallow_tasks = 150;
    /// The generations with no newcomer among the best, after which it has settled.
    patience = 2;
    /// The same with no fall in overload, while no member is valid.
    hunt_patience = 9;
    /// A new population, or one held to few trips, takes the problem as so much tighter.
    tightening = 1.8;
    /// For `recharges`, the work of the free population on a plain tour, against the held one's.
    free_weight = 3;
    /// The same for a hunt for one trip fewer that is nearly there.
    hunt_weight = 4;
    /// In tasks' worth, the overload at which a hunt gets half of that.
    hunt_reach = 0.15;
    /// A founder's iterations for each task. These and the heats below are at full tightness.
    founder_iterations = 22;
    /// Hot enough to forget the tour that a founder came from.
    founder_heat = 1.9;
    /// The last heat of any member. Breeding does the rest of the cooling.
    member_cold = 0.12;
    /// The highest price of overload while a founder is hot, so that it can move.
    founder_price = 5;
    /// The highest at the end of a member's annealing, so that it becomes valid.
    last_price = 100;

    /// The AB-cycles that EAX tries on one parent.
    children = 12;
    /// The most that one may add and be tried.
    child_detour = 2.5;
    /// The exchanges in which a child's trips must be made to hang together.
    link_tries = 4;
    /// The most that a child may be worse and be repaired.
    child_harm = 20;
    /// The iterations that repair it.
    repair_iterations = 14;
    /// Their heat, which only gets them over ties.
    repair_heat = 0.02;

    /// Mutants for each member, district and generation. They find what no member has.
    mutants = 0.8;
    /// The most that one takes of the AB-cycles towards its donor, or it would become the donor.
    district = 0.6;
    /// The tasks of its district. Small ones are judged apart, so no gain is lost to a loss elsewhere.
    mutant_tasks = 70;
    /// A mutant's iterations for each of them.
    mutant_iterations = 4.5;
    /// Its first heat, which keeps the outline of its parent.
    mutant_heat = 1.9;
    /// The least price of overload for children and mutants.
    mutant_price = 0.9;
    /// Mutants spread their prices over this factor. High ones escape plans that all but fit.
    mutant_price_spread = 4;

    /// Below this tightness, trips seldom recur, and are not pooled for set partitioning.
    pool_tightness = 0.45;
    /// The trips that a pool keeps, from the best plans.
    pooled_trips = 4000;
    /// The price of overload when those plans are compared.
    host_price = 8;
    /// The share of its plan's cost that a trip is charged, since good plans hang together.
    host_share = 0.02;
    /// How much dearer known trips count after each new founding, to make way for new ones.
    pool_ageing = 2;
    /// The iterations for each task between partitionings, in which the pool can change.
    partition_interval = 260;
    /// The fewest trips that one chooses from, as few are searched better.
    fewest_columns = 600;
    /// The most, as many hold more.
    most_columns = 2500;
    /// In batteries, the least fee for each trip while no plan of so few trips is known.
    hunt_fee = 0.85;
    /// The same once one is.
    held_fee = 0.02;
    /// Fees are spread over this factor, as no one fee suits every problem.
    fee_spread = 6;
    /// What it is expected to cost to tie a ring of trips to the others.
    ring_cost = 1.2;
    /// The first heat of a plan made so, which needs only touching up.
    partition_heat = 0.25;

    /// No move crosses a border, so regions are as large as the cache allows.
    region_tasks = 5000;
    /// In a smaller region, trips could not change much.
    least_region_tasks = 200;
    /// A region evens out only its own robots, so under makespan it has at least so many.
    region_robots = 5;
    /// Or else as many trips and so many tasks, which makes sharing the work out worth more than that.
    fleet_region_tasks = 1100;
    /// Regions have only annealing, so their moves are so much larger.
    region_size = 2;
    /// And their patches so much.
    region_patch = 1.3;
    /// The odds of a chain in a region of a plain tour, and half that when tight.
    region_chains = 12;
    /// The heat and the steps that a task gets follow its neighbours' distance, to this power.
    locality = 0.7;
    /// The share of the time for shortening the first tour, if recharges did not bend it at all.
    tour_share = 0.25;
    /// Iterations for each task in one epoch of a long search.
    epoch_depth = 30;
    /// A short search needs more epochs: this times the root of its iterations for each task.
    least_epochs = 0.35;
    /// The iterations for each task in which a melted plan sets again.
    melting_depth = 1300;
    /// The first heat of such a search.
    region_hot = 6;
    /// Its last heat but for the quench.
    region_cold = 0.07;
    /// The last epoch cools by this further factor.
    quench = 0.15;
    /// For `recharges`, the price of a trip, as a share of the battery.
    trip_price = 0.3;
    /// On trips of so many tasks, annealing and chained Lin–Kernighan get equal time.
    polished_trip = 250;
    /// Annealing's share of the time for one long trip, where it only chooses the depots.
    least_annealing = 0.03;
    /// With fewer iterations for each task, chained Lin–Kernighan would hardly get past preparing.
    least_polish = 5;
    /// Its iterations for each task between reports.
    polish_depth = 6;

    /// From here on, the sequenced policy's own. Its steps are dearer than the free one's.
    sequenced_pace = 1e5;
    /// Up to so many places, legs with wind or climbs are looked up, since they are dear to compute.
    dear_places = 2000;
    /// The ends of tasks listed for each place. Where holds are full, the nearest few have no room.
    near_ends = 32;
    /// The same under windows, where fewer of the near ones fit.
    timed_ends = 40;
    /// Of those, the ones that are tried unless a spot at them is fined.
    first_ends = 12;
    /// The same under windows.
    first_timed_ends = 16;
    /// They are chosen by their windows from so many of the nearest.
    timed_pool = 300;
    /// What a unit of waiting adds to the distance between two tasks.
    wait_weight = 0.2;
    /// The stops listed for each place, enough for the middle of a long leg.
    near_stops = 16;

    /// The weight of what only settles ties.
    tie_weight = 1e-4;
    /// Under windows, the share of the cost's weight that goes to time at work, without waiting.
    busy_weight = 0.2;
    /// The price of leaving out a task of the mean value, against the mean cost of serving one.
    worth = 8;
    /// Where tasks may be left out, heats count in this share of that price.
    value_heat = 0.3;
    /// The price of leaving out one that must be served, but has no place yet.
    dear = 1e9;
    /// Each fine steers for this share of states that keep its rule.
    clear_share = 0.85;
    /// The fine at which a first plan breaks a rule only if it must.
    strict_price = 1e4;
    /// Once tasks come before all else, the least price of leaving one out.
    insistence = 1e3;
    /// The fine then, which no task is worth.
    insisting_price = 1e9;
    /// The share of the time for that last filling, where tasks may be left out.
    filling = 0.05;

    /// SISR's longest string.
    string_tasks = 7;
    /// The tasks that it takes out on average.
    mean_removed = 13;
    /// The chance of taking a further string from a short run that has lost one.
    same_run = 0.2;
    /// The share of strings that spare a stretch in their middle.
    split_strings = 0.5;
    /// The most absent tasks that one step tries again.
    retried = 8;
    /// The share of spots that are overlooked, so that a task does not always go back to the same.
    blinks = 0.01;
    /// The share of tasks that are left out for no reason, where they may be and robots queue.
    yielding = 0.05;
    /// The trips whose first and last legs are tried for any task.
    sampled_trips = 4;
    /// The price of overload while a stop may yet mend it is drawn from this up.
    least_leniency = 0.1;
    /// And up to this.
    most_leniency = 1;
    /// The share of steps that drop stops first, and add them only after all tasks.
    loose_steps = 0.1;
    /// The share that add them after each task.
    eager_steps = 0.05;
    /// The most stops that are added or moved to mend one run.
    mendings = 5;
    /// The chance that a changed trip looks for a better stop.
    restops = 0.5;
    /// The most that better stops are hoped to gain after a step.
    stop_gain = 0.6;
    /// The share of steps that only exchange two legs.
    exchanges = 0.25;
    /// The most visits that an exchange carries along.
    longest_turn = 1000;
    /// The share of the other steps that begin with a kick.
    route_kicks = 0.2;
    /// A route of more stops gains too little from being begun elsewhere.
    restarted_stops = 20;
    /// A trip of more tasks is also annealed on its own, for more of the time the longer it is.
    short_trip = 25;
    /// But for no more than this share, since only SISR moves tasks between trips.
    most_shortening = 0.6;
    /// The steps for each of its tasks that are saved up for that, so that setting up pays.
    shortening_depth = 0.5;
    /// The chains that take as long as a step.
    chains_per_step = 30;
    /// They are so many that they need less heat, by this factor.
    shortening_heat = 0.8;

    /// The first heat of a plan that is to forget where it came from.
    route_hot = 1;
    /// The last heat of any.
    route_cold = 0.08;
    /// In this last share of a run, the heat falls to nothing.
    quenching = 0.1;
    /// As time is dearer to a fleet, so it is annealed hotter by this factor.
    lane_heat = 3;
    /// The iterations for each task in which a melted plan of routes sets again.
    route_melting = 2000;
    /// In a smaller region, routes could not change much.
    least_route_tasks = 100;
    /// With this times tasks² iterations, a population does better than one long run.
    breeding_work = 2;
    /// The most of the time that founders get.
    founding_share = 0.3;
    /// A founder needs this times tasks^1.5 iterations.
    founder_depth = 8;
    /// More members would each get too little of the time.
    most_members = 24;
    /// A child's iterations for each task of its district.
    child_depth = 15;
    /// The same for one with a single parent, which has to find what is new by itself.
    mutant_depth = 50;
    /// The least tasks of a district.
    district_tasks = 25;
    /// The most routes that a child takes over, or it would be too much to mend.
    crossed_routes = 8;
    /// Where tasks may be left out, the choice of depots matters most, so each member gets this share of its iterations.
    value_depth = 0.2;
    /// A child's first heat, which keeps the outline of its parents.
    child_heat = 0.35;
    /// The share of children that have two parents.
    crossovers = 0.8;
    /// Of the others, the share that have a stop moved. Where tasks may be left out, all do.
    shakes = 0.1;
    /// Of the rest, the share that have a run uprooted. The others are only heated.
    uprootings = 0.5;
    /// At first, members should differ in this share of their tasks.
    least_distance = 0.2;
    /// For `robots`, the most of the time for doing with one fewer.
    fleet_hunt = 0.35;
    /// The iterations after which the threads of that hunt compare notes.
    hunt_iterations = 2000;
    /// Its heat, which keeps routes short enough to have room.
    hunt_heat = 0.3;
}

impl Params {
    /// Those for annealing a region. The plain ones are for a population's members.
    pub(super) fn for_regions(&self, tightness: f64, must_balance: bool) -> Self {
        let (size, patch) = (self.region_size, self.region_patch);
        let chains = self.region_chains * between([1.0, 0.5], tightness);
        Self {
            chains: if must_balance { self.fleet_moves * self.chains } else { chains },
            kicks: self.kicks * if must_balance { self.fleet_moves } else { 1.0 },
            locality: if must_balance { 0.0 } else { self.locality },
            chain_tries: self.chain_tries * size,
            two_opt_detour: self.two_opt_detour * size.sqrt(),
            longest_string: self.longest_string * size,
            most_removed: self.most_removed * size,
            same_trip: self.same_trip * size,
            patch_tasks: self.patch_tasks * patch,
            repair_tasks: self.repair_tasks * patch,
            repair_steps: self.repair_steps / patch,
            penalty: self.region_penalty,
            forgiveness: self.region_forgiveness,
            ..*self
        }
    }
}

/// The value at `progress` on a geometric path from `first` to `last`.
pub fn between([first, last]: [f64; 2], progress: f64) -> f64 {
    if first == last { first } else { first * (last / first).powf(progress) }
}
