//! The routing constraint in a good_lp model of one's own: the least total delay under a cap on
//! the congestion, with a side constraint.

use std::error::Error;

use uspr::InstanceBuilder;
use uspr::good_lp::{Expression, ProblemVariables, Solution, SolverModel, constraint, microlp};
use uspr::model::{ModelOptions, RoutingModel};
use uspr::petgraph::graphmap::UnGraphMap;

fn main() -> Result<(), Box<dyn Error>> {
    // Each edge has a capacity in Gbit/s and a delay in ms.
    let graph = UnGraphMap::<_, (u64, u64)>::from_edges([
        ("Paris", "Lyon", (100, 2)),
        ("Lyon", "Milan", (100, 2)),
        ("Paris", "Zurich", (100, 3)),
        ("Zurich", "Milan", (40, 2)),
        ("Paris", "Munich", (100, 4)),
        ("Munich", "Milan", (100, 3)),
    ]);
    let mut network = InstanceBuilder::from_graph_with_delays(&graph, |&edge| edge)?;
    let [paris, lyon, zurich, milan] =
        ["Paris", "Lyon", "Zurich", "Milan"].map(|n| network.node(n));
    network.demand("video", paris, milan, 30).max_delay(8);
    network.demand("backup", lyon, milan, 60);
    network.demand("voice", milan, paris, 10);
    let instance = network.build()?;

    let mut variables = ProblemVariables::new();
    let routing = RoutingModel::add(&mut variables, &instance, &ModelOptions::default())?;
    let total_delay: Expression = instance.pair_ids().map(|pair| routing.delay(pair)).sum();
    let into_zurich = instance.arcs_in(zurich).iter();
    let through_zurich: Expression = into_zurich.map(|&arc| routing.load(arc, 0)).sum();
    let values = variables
        .minimise(&total_delay)
        .using(microlp)
        .with_all(routing.constraints())
        .with(constraint!(routing.congestion() <= 0.8))
        .with(constraint!(through_zurich <= 20))
        .solve()?;

    let solution = routing.decode(&values)?;
    let delay = values.eval(&total_delay);
    println!(
        "total delay {delay:.0} ms, congestion {}",
        solution.congestion
    );
    for demand in instance.demands() {
        print!(
            "{}: {}",
            demand.name, instance[instance[demand.pair].source].name
        );
        for &arc in solution.routing.path(demand.pair) {
            print!(
                " -({})-> {}",
                solution.weights[arc], instance[instance[arc].to].name
            );
        }
        println!();
    }
    Ok(())
}
