//! Charts of sweeps.

use std::ops::ControlFlow;

use approx::assert_abs_diff_eq;
use protosolve::{Error, Plan, Plot, Sweep};
use roxmltree::Document;

use crate::{assert_shows, compile, number, parse, tagged, texts, titled, triangle};

fn plot(plan: &Plan, axes: &[(&str, f64, f64, usize)], columns: &[&str]) -> Result<String, Error> {
    let sweep = axes.iter().fold(Sweep::new(), |sweep, &(name, from, to, count)| {
        sweep.vary(plan.model().lookup(name).unwrap(), from, to, count)
    });
    let mut plot = Plot::new(plan, &sweep, columns)?;
    plan.sweep(&sweep, |_, batch| {
        plot.add(batch);
        ControlFlow::Continue(())
    })?;
    Ok(plot.to_svg())
}

/// The numbers of each piece of a named path.
fn pieces(document: &Document, name: &str) -> Vec<Vec<f64>> {
    let path = titled(document, name).next().unwrap().attribute("d").unwrap();
    let numbers = |piece: &str| {
        piece.split(['L', 'H', 'V', 'z', ' ']).filter_map(|number| number.parse().ok()).collect()
    };
    path.split('M').skip(1).map(numbers).collect()
}

/// Reads pixels off an axis by its tick labels, as a reader does.
fn scale(document: &Document, coordinate: &'static str) -> impl Fn(f64) -> f64 + use<> {
    let (anchor, baseline) = if coordinate == "x" { ("middle", 0.0) } else { ("end", 4.0) };
    let labels =
        tagged(document, "text").filter(|text| text.attribute("text-anchor") == Some(anchor));
    let ticks: Vec<(f64, f64)> = labels
        .filter_map(|text| Some((number(text, coordinate) - baseline, text.text()?.parse().ok()?)))
        .collect();
    let (a, b) = (ticks[0], ticks[ticks.len() - 1]);
    move |pixel| a.1 + (pixel - a.0) * (b.1 - a.1) / (b.0 - a.0)
}

#[test]
fn a_curve_follows_its_coordinate_and_failures_are_shaded() {
    for (from, to) in [(0.05, 9.95), (9.95, 0.05)] {
        let svg = plot(&compile(&triangle()), &[("base", from, to, 100)], &["C.x"]).unwrap();
        let document = parse(&svg);
        let (x, y) = (scale(&document, "x"), scale(&document, "y"));
        let [curve] = &pieces(&document, "C.x")[..] else { panic!("the curve is broken") };
        assert!(curve.len() >= 120);
        for at in curve.chunks(2) {
            let base = x(at[0]);
            assert_abs_diff_eq!(y(at[1]), (base * base - 7.0) / (2.0 * base), epsilon = 0.01);
        }
        let shaded = pieces(&document, "no_intended_solution");
        let mut ends: Vec<f64> = shaded.iter().flat_map(|band| [x(band[0]), x(band[2])]).collect();
        ends.sort_by(f64::total_cmp);
        assert_abs_diff_eq!(ends[..], [0.05, 1.0, 7.0, 9.95][..], epsilon = 0.01);
        assert_shows(
            &document,
            &["base", "no intended solution (40)", "60 of 100 instances solved"],
        );
    }
}

#[test]
fn a_gap_narrower_than_a_pixel_shows_and_the_file_does_not_grow() {
    let mut model = triangle();
    model["parameters"]["t"] = 1.into();
    model["constraints"][2]["value"] = "0.9999 + abs(t)".into();
    let svg = plot(&compile(&model), &[("t", -3.0, 3.1, 200_001)], &["C.y"]).unwrap();
    let document = parse(&svg);
    assert_eq!(pieces(&document, "no_intended_solution").len(), 1);
    assert!(pieces(&document, "C.y").len() >= 2);
    assert!(svg.len() < 40_000, "{}", svg.len());
}

#[test]
fn with_no_choice_the_columns_that_change_are_drawn() {
    let plan = compile(&triangle());
    let curves = |columns| {
        let svg = plot(&plan, &[("base", 2.0, 6.0, 9)], columns).unwrap();
        let document = parse(&svg);
        let named = texts(&document).into_iter().filter(|text| text.starts_with(['A', 'B', 'C']));
        named.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(curves(&[]), "B.x C.x C.y");
    assert_eq!(curves(&["C", "A.x", "C.y"]), "C.x C.y A.x");
}

#[test]
fn the_map_is_solved_where_the_triangle_closes() {
    let axes = [("base", 0.25, 9.75, 20), ("left", 0.1, 5.1, 11)];
    let svg = plot(&compile(&triangle()), &axes, &[]).unwrap();
    let document = parse(&svg);
    let (x, y) = (scale(&document, "x"), scale(&document, "y"));
    let solved = pieces(&document, "solved");
    for (i, j) in (0..20).flat_map(|i| (0..11).map(move |j| (f64::from(i), f64::from(j)))) {
        let (base, left) = (0.25 + 0.5 * i, 0.1 + 0.5 * j);
        let covers = |cell: &Vec<f64>| {
            (x(cell[0])..x(cell[2])).contains(&base) && (y(cell[1])..y(cell[3])).contains(&left)
        };
        assert_eq!(solved.iter().any(covers), (base - left).abs() < 4.0 && base + left > 4.0);
    }
}

#[test]
fn sweeps_with_one_value_no_solution_or_a_vast_range_have_charts() {
    let plan = compile(&triangle());
    for (from, to, count, solved) in [(5.0, 6.0, 1, 1), (8.0, 9.0, 3, 0), (-1e308, 1e308, 2, 0)] {
        let svg = plot(&plan, &[("base", from, to, count)], &[]).unwrap();
        assert_shows(&parse(&svg), &[&format!("{solved} of {count} instances solved")]);
    }
}

#[test]
fn what_cannot_be_plotted_is_refused() {
    let plan = compile(&triangle());
    let (base, left) = (("base", 2.0, 6.0, 3), ("left", 2.0, 3.0, 3));
    let refusal = |axes: &[_], columns: &[_]| plot(&plan, axes, columns).unwrap_err().to_string();
    assert!(refusal(&[base], &["c.x"]).contains("did you mean \"C.x\""));
    assert!(refusal(&[], &[]).contains("one varied parameter or two"));
    assert!(refusal(&[base, left], &["C"]).contains("map of statuses"));
    assert!(refusal(&[("base", 2.0, 6.0, 0)], &[]).contains("empty"));
}
