use super::*;

fn minimize(costs: &[f64], rows: &[&[f64]], most_pivots: usize) -> Option<Vec<f64>> {
    let (meter, rows) = (Meter::default(), rows.iter().map(|row| row.to_vec()).collect());
    meter.finish(simplex::minimize(costs, rows, most_pivots, &meter))
}

#[test]
fn the_simplex_finds_the_cheapest_vertex() {
    // x + y >= 4 and x + 3y >= 6 meet at (3, 1); the other vertices are (6, 0) and (0, 4).
    let rows: [&[f64]; 2] = [&[1.0, 1.0, -4.0], &[1.0, 3.0, -6.0]];
    for (costs, vertex) in [([2.0, 3.0], [3.0, 1.0]), ([1.0, 4.0], [6.0, 0.0]), ([2.0, 1.0], [0.0, 4.0])] {
        let found = minimize(&costs, &rows, 10).unwrap();
        assert!(found.iter().zip(vertex).all(|(x, exact)| (x - exact).abs() < 1e-12), "{found:?}");
    }
    assert_eq!(minimize(&[2.0, 3.0], &rows, 1), None);
}

#[test]
fn the_simplex_tells_an_infeasible_program_from_one_that_needs_nothing() {
    assert_eq!(minimize(&[1.0], &[&[1.0, -3.0], &[-1.0, 2.0]], 10), None);
    assert_eq!(minimize(&[1.0], &[&[-1.0, 2.0]], 10), Some(vec![0.0]));
}

#[test]
fn lubys_sequence_begins_as_published() {
    assert_eq!((1..=15).map(luby).collect::<Vec<_>>(), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
}

#[test]
fn a_player_pays_back_what_it_overdraws() {
    let meter = Meter::default();
    let mut player = Player::new(async {
        meter.spend(25).await;
        meter.spend(10).await;
    });
    let turns = [(); 4].map(|()| (meter.finish(player.turn(10, &meter)).is_some(), player.used()));
    assert_eq!(turns, [(false, 25), (false, 25), (false, 35), (true, 35)]);
}

#[test]
fn memory_comes_back_with_its_lease() {
    let memory = Memory::new(1);
    let mut most = memory.reserve(1_000_000).unwrap();
    assert!(memory.reserve(100_000).is_none());
    assert!(!most.grow_to(2_000_000) && memory.reserve(48_576).is_some());
    drop(most);
    assert!(memory.reserve(1 << 20).is_some());
}

#[test]
fn a_radix_heap_gives_keys_in_order_while_it_is_filled() {
    let mut heap = RadixHeap::default();
    [9, 4, 1 << 30, 7].into_iter().zip(0..).for_each(|(key, item)| heap.push(key, item));
    assert_eq!(heap.pop_below(4), None);
    assert_eq!(heap.pop_below(5), Some((4, 1)));
    heap.push(8, 4);
    heap.push(4, 5);
    let rest: Vec<_> = std::iter::from_fn(|| heap.pop_below(u32::MAX)).collect();
    assert_eq!(rest, [(4, 5), (7, 3), (8, 4), (9, 0), (1 << 30, 2)]);
}
