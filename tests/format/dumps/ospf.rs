use super::*;

const HEADING: &str = "Router Link States (Area 0.0.0.0)\n";

/// The LSA of router 1.1.1.`id`. A link is `p2p|transit|stub|virtual ID DATA METRIC`.
fn router(id: u8, links: &[&str]) -> String {
    let link = |link: &&str| {
        let (kind, id, data, metric) = link.split(' ').collect_tuple().unwrap();
        let (kind, id) = match kind {
            "p2p" => ("another Router (point-to-point)", format!("1.1.1.{id}")),
            "virtual" => ("a Virtual Link", format!("1.1.1.{id}")),
            "transit" => ("a Transit Network", id.into()),
            _ => ("Stub Network", id.into()),
        };
        format!(
            "Link connected to: {kind}\n(Link ID) Id: {id}\n(Link Data) Data: {data}\n\
             TOS 0 Metric: {metric}\n"
        )
    };
    format!(
        "LS age: 9\nLS Type: router-LSA\nLink State ID: 1.1.1.{id}\nAdvertising Router: 1.1.1.{id}\n\
         LS Seq Number: 80000005\nNumber of Links: {}\n{}",
        links.len(),
        links.iter().map(link).join("")
    )
}

fn network(address: &str, designated: u8, routers: &[u8]) -> String {
    let attached = routers
        .iter()
        .map(|id| format!("Attached Router: 1.1.1.{id}\n"));
    format!(
        "LS age: 9\nLS Type: network-LSA\nLink State ID: {address} (address of Designated Router)\n\
         Advertising Router: 1.1.1.{designated}\nLength: {}\nNetwork Mask: /24\n{}",
        24 + 4 * routers.len(),
        String::from_iter(attached)
    )
}

fn dump(lsas: &[&str]) -> String {
    format!("{HEADING}{}", lsas.concat())
}

fn triangle() -> [String; 3] {
    [
        router(1, &["p2p 2 10.0.1.1 10", "p2p 3 10.0.2.1 11"]),
        router(2, &["p2p 1 10.0.1.2 20", "p2p 3 10.0.3.1 21"]),
        router(3, &["p2p 1 10.0.2.2 30", "p2p 2 10.0.3.2 31"]),
    ]
}

fn on_lan() -> String {
    let port = |id| router(id, &[&format!("transit 10.0.0.1 10.0.0.{id} {id}0")]);
    dump(&[&port(1), &port(2), &port(3)])
}

#[test]
fn ios_gives_costs_names_and_bandwidth() {
    let network = parse(sample("ios-ospf.txt")).unwrap();
    assert_eq!(arcs(&network), "192.0.2.1>birch 10, birch>192.0.2.1 20");
    assert_eq!(capacities(&network.instance), ["100000"]);
    assert_eq!(
        interfaces(&network),
        "GigabitEthernet0/1, GigabitEthernet0/2"
    );
    let by_id = routed(&sample("ios-ospf.txt"), &["192.0.2.1,192.0.2.2"]).unwrap();
    assert_eq!(traffic(&by_id.instance), ["192.0.2.1>birch 1"]);
}

#[test]
fn frr_gives_the_same_network_as_text_and_as_json() {
    let [text, json] =
        ["frr-ospf.txt", "frr-ospf-json.txt"].map(|name| parse(sample(name)).unwrap());
    assert_eq!(text.instance, json.instance);
    let costs = text.instance.arcs().iter().map(|arc| arc.weight.unwrap());
    assert_eq!(
        costs.collect_vec(),
        [
            10, 12, 20, 12, 7, 30, 15, 16, 9, 4, 25, 21, 5, 0, 6, 0, 8, 0
        ]
    );
    assert_eq!(
        capacities(&text.instance),
        [
            "1000", "4000", "2000", "2500", "4000", "1000", "2000", "2000", "2000"
        ]
    );
    let dump = sample("frr-ospf-json.txt");
    assert_refused(parse(&dump[..3000]), "its JSON breaks off");
}

#[test]
fn only_two_way_adjacencies_of_current_lsas_count() {
    let [one, two, three] = triangle();
    let read = |lsas: &[&str]| parse(dump(lsas)).unwrap();
    let all = "1>2 10, 2>1 20, 1>3 11, 3>1 30, 2>3 21, 3>2 31";
    assert_eq!(arcs(&read(&[&one, &two, &three])), all);
    let lone = router(3, &["p2p 1 10.0.2.2 30"]);
    let one_sided = read(&[&one, &two, &lone]);
    assert_eq!(arcs(&one_sided), "1>2 10, 2>1 20, 1>3 11, 3>1 30");
    assert_notice(&one_sided, "from `1.1.1.2` to `1.1.1.3`");
    for age in ["3600", "MAXAGE(3604)"] {
        let flushed = three.replace("age: 9", &format!("age: {age}"));
        assert_eq!(
            arcs(&read(&[&one, &two, &flushed, &three])),
            "1>2 10, 2>1 20"
        );
    }
    // Sequence numbers are signed, so 1 follows 0x80000005.
    let newer = lone.replace("80000005", "00000001");
    for lsas in [[&*one, &two, &newer, &three], [&one, &two, &three, &newer]] {
        assert_eq!(arcs(&read(&lsas)), arcs(&one_sided));
    }
    let other = three.replace("Metric: 30", "Metric: 33");
    assert_refused(
        parse(dump(&[&one, &two, &three, &other])),
        "one sequence number",
    );
}

#[test]
fn a_dump_that_breaks_off_is_refused_unless_it_was_taken_again() {
    let [one, two, three] = triangle();
    let cut = &three[..three.rfind("TOS").unwrap()];
    assert_refused(
        parse(dump(&[&one, &two, cut])),
        "`1.1.1.3` lacks some of its links",
    );
    assert_refused(parse(dump(&[&one, &two])), "`1.1.1.3`, which has no entry");
    let ends = [router(1, &["p2p 2 10.0.1.1 10"]), two.clone()].concat();
    assert_notice(
        &parse(dump(&[&ends])).unwrap(),
        "`1.1.1.3` is a neighbour without an entry",
    );
    let again = parse(dump(&[
        &one, &two, cut, "r#\n", HEADING, &one, &two, &three,
    ]));
    assert_eq!(again.unwrap().instance.links().len(), 3);
    let lan = network("10.0.0.1", 1, &[1, 2, 3]).replace("Attached Router: 1.1.1.3\n", "");
    assert_refused(
        parse(on_lan() + &lan),
        "`10.0.0.0/24` lacks some of its links",
    );
    let other = network("10.9.0.1", 9, &[8, 9]);
    assert_refused(
        parse(on_lan() + &other),
        "`lan-10.0.0.1`, which has no entry",
    );
}

#[test]
fn parallel_links_are_paired_by_subnet() {
    let stubs = [
        "stub 10.0.1.0 255.255.255.0 1",
        "stub 10.0.2.0 255.255.255.0 1",
    ];
    let one = router(
        1,
        &["p2p 2 10.0.1.1 10", "p2p 2 10.0.2.1 20", stubs[0], stubs[1]],
    );
    let two = router(
        2,
        &["p2p 1 10.0.2.9 21", "p2p 1 10.0.1.9 11", stubs[0], stubs[1]],
    );
    let paired = "1>2 10, 2>1 11, 1>2 20, 2>1 21";
    assert_eq!(arcs(&parse(dump(&[&one, &two])).unwrap()), paired);
    let half = router(2, &["p2p 1 10.0.2.9 21", stubs[1]]);
    assert_eq!(
        arcs(&parse(dump(&[&one, &half])).unwrap()),
        "1>2 20, 2>1 21"
    );
    let one = router(1, &["p2p 2 10.0.0.1 10", "p2p 2 10.0.0.4 20"]);
    let two = router(2, &["p2p 1 10.0.0.5 21", "p2p 1 10.0.0.2 11"]);
    assert_eq!(arcs(&parse(dump(&[&one, &two])).unwrap()), paired);

    let one = router(1, &["p2p 2 0.0.0.2 10", "p2p 2 0.0.0.3 20"]);
    let two = router(2, &["p2p 1 0.0.0.7 11", "p2p 1 0.0.0.8 21"]);
    assert_notice(&parse(dump(&[&one, &two])).unwrap(), "paired as listed");
    let half = router(2, &["p2p 1 0.0.0.7 11"]);
    assert_refused(
        parse(dump(&[&one, &half])),
        "nothing tells which is one-sided",
    );
}

#[test]
fn a_transit_network_is_a_lan() {
    let implied = parse(on_lan()).unwrap();
    assert_notice(&implied, "no network LSAs");
    let ports = "1>L 10, L>1 0, 2>L 20, L>2 0, 3>L 30, L>3 0";
    assert_eq!(arcs(&implied).replace("lan-10.0.0.1", "L"), ports);
    // The router that had the address before has left its LSA behind.
    let lsas = network("10.0.0.1", 0, &[0, 2]) + &network("10.0.0.1", 1, &[1, 2, 3]);
    let stated = parse(on_lan() + &lsas).unwrap();
    assert_eq!(arcs(&stated).replace("10.0.0.0/24", "L"), ports);
    assert!(stated.instance.nodes()[3].lan);
    let two = parse(on_lan() + &network("10.0.0.1", 1, &[1, 3])).unwrap();
    assert_eq!(arcs(&two), "1>3 10, 3>1 30");
}

#[test]
fn a_drained_direction_is_left_out_unless_a_demand_needs_it() {
    let [one, two, three] = triangle();
    let drained = one.replace("Metric: 10", "Metric: 65535");
    let network = routed(&dump(&[&drained, &two, &three]), &["1.1.1.1,1.1.1.2"]).unwrap();
    assert_eq!(arcs(&network), "1>3 11, 3>1 30, 2>3 21, 3>2 31, 2>1 20");
    assert_eq!(network.max_path_weight, Some(65_534));
    let stub = dump(&[
        &drained.replace("Metric: 11", "Metric: 65535"),
        &two,
        &three,
    ]);
    let into = routed(&stub, &["1.1.1.2,1.1.1.1"]).unwrap();
    assert_eq!(arcs(&into), "2>3 21, 3>2 31, 2>1 20, 3>1 30");
    assert_refused(
        routed(&stub, &["1.1.1.1,1.1.1.2"]),
        "no path but over a drained link",
    );
}

#[test]
fn an_area_is_read_alone() {
    let [one, two, three] = triangle();
    let outer = [
        router(3, &["p2p 4 10.1.0.1 7"]),
        router(4, &["p2p 3 10.1.0.2 8"]),
    ]
    .concat();
    let both = dump(&[
        &one,
        &two,
        &three,
        "Router Link States (Area 0.0.1.2 [NSSA])\n",
        &outer,
    ]);
    assert_refused(parse(&both), "(0.0.0.0, 0.0.1.2)");
    assert_eq!(arcs(&in_area(&both, "258").unwrap()), "3>4 7, 4>3 8");
    assert_eq!(in_area(&both, "0").unwrap().instance.nodes().len(), 3);
    let vrfs = format!(
        "VRF Name: red\n{}VRF Name: blue\n{HEADING}{outer}",
        dump(&[&one, &two])
    );
    assert_refused(parse(vrfs), "several routing processes");
}

#[test]
fn what_no_link_stands_for_is_refused_by_name() {
    let [one, two, three] = triangle();
    let tunnel = [
        router(1, &["virtual 2 10.0.1.1 5"]),
        router(2, &["virtual 1 10.0.1.2 5"]),
    ];
    assert_refused(parse(dump(&[&tunnel.concat()])), "virtual link");
    let hub = one.replace("10.0.2.1", "10.0.1.1");
    assert_refused(parse(dump(&[&hub, &two, &three])), "point-to-multipoint");
    let twice = router(
        4,
        &["transit 10.0.0.1 10.0.0.4 1", "transit 10.0.0.1 10.0.0.5 2"],
    );
    assert_refused(parse(on_lan() + &twice), "several ports on the LAN");
    let bare = with_demands(
        dump(&[&one, &two, &three]),
        &["from,to,volume\n1.1.1.1,1.1.1.2,1\n"],
    );
    assert_refused(bare, "no bandwidth for link `1.1.1.1_1.1.1.2`");
}

#[test]
fn an_unnumbered_interface_is_found_by_its_index_on_its_own_router() {
    let pair = dump(&[
        &router(1, &["p2p 2 0.0.0.4 1"]),
        &router(2, &["p2p 1 0.0.0.4 1"]),
    ]);
    assert_eq!(interfaces(&parse(&pair).unwrap()), "(index 4), (index 4)");
    let listings = "swp9 is up\n ifindex 4, MTU 1500\n Router ID 1.1.1.2, Network Type POINTOPOINT\n\
                    $ ip address\nme@one:~$ ip address\n1: lo: <UP>\n inet 1.1.1.1/32 scope global\n\
                    3: eth0: <UP>\n inet 1.1.1.1/32\n4: eth1@if7: <UP>\n inet 1.1.1.1/32\n";
    assert_eq!(interfaces(&parse(pair + listings).unwrap()), "eth1, swp9");
}
