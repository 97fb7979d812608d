//! `drop` and `fold`.

use crate::case::loaded;

#[test]
fn drop_a_parallel_arc() {
    let worse = "the arc that stays is worse";
    loaded()
        .link(0, 1, 5, 0)
        .accepts("drop 10 0,lemma 1 0.3.a0 0.3.a4,degree 0 3 0,qed")
        .forged("lemma 1 0.3.a0 0.3.a4,degree 0 3 0")
        .refuses("drop 0 10", worse)
        .refuses("drop 0 0", "the arcs are not parallel")
        .refuses("drop 11 0", "the arcs are not parallel")
        .misreads("drop 10 0,detour 1 0 3 0 / 10 ;", "an arc", "10")
        .misreads("cutoff 1,drop 10 0", "a step", "drop");
    loaded()
        .link(0, 1, 10, 1)
        .misreads("drop 10 0,drop 0 10", "an arc", "10");
    loaded()
        .link(0, 1, 5, 0)
        .bounded(0, 3, 1, 9)
        .refuses("drop 10 0", worse);
    loaded()
        .link(0, 1, 5, 1)
        .symmetric()
        .accepts("drop 10 0,lemma 1 -3.0.a11,qed");
    loaded()
        .one_way(0, 1)
        .symmetric()
        .refuses("drop 10 0", "only one of the arcs has a reverse");
    loaded()
        .link(0, 1, 5, 1)
        .pinned(&[10, 2])
        .refuses("drop 10 0", "pinned paths allow no reduction");
}

#[test]
fn fold_a_leaf() {
    let leafy = || loaded().link(4, 0, 100, 2);
    assert!(
        leafy()
            .demand(4, 3, 2)
            .prove("bound 4/5", "fold 4,cutoff 4/5,path 0 3")
            .is_ok()
    );
    leafy()
        .demand(4, 3, 2)
        .demand(4, 0, 9)
        .forged("fold 4,cutoff 81/100,path 0 3");
    assert!(
        leafy()
            .bounded(4, 3, 3, 9)
            .prove("infeasible", "fold 4,path 0 3")
            .is_ok()
    );
    assert!(
        leafy()
            .bounded(3, 4, 9, 2)
            .prove("infeasible", "fold 4,path 3 0")
            .is_ok()
    );
    leafy().bounded(4, 3, 4, 3).forged("fold 4,path 0 3");
    leafy()
        .bounded(4, 3, 1, 9)
        .refuses("fold 4", "a bound would go below 0");
    leafy()
        .link(4, 0, 1, 1)
        .refuses("fold 4", "the node is not a leaf");
    loaded()
        .one_way(0, 4)
        .one_way(4, 3)
        .refuses("fold 4", "the node is not a leaf");
    let no_arc = "a demand of the leaf has no arc with capacity";
    loaded()
        .one_way(0, 4)
        .demand(4, 3, 1)
        .refuses("fold 4", no_arc);
    loaded()
        .link(4, 0, 0, 1)
        .demand(4, 3, 1)
        .refuses("fold 4", no_arc);
}
