//! Solutions, failures and plans.

use approx::assert_abs_diff_eq;
use nalgebra::{Point3, Vector2};
use protosolve::{Drawing, Model, Plan};
use roxmltree::Document;
use serde_json::{Map, Value, json};

use crate::{
    FAULT, FREE, REDUNDANT, assert_shows, compile, distance, number, parse, tagged, texts, titled,
    triangle,
};

fn svg(model: &Value) -> String {
    compile(model).solve(&[]).map_or_else(|failure| failure.to_svg(), |solution| solution.to_svg())
}

fn example(name: &str) -> Plan {
    Model::load(format!("examples/models/{name}")).unwrap().compile().unwrap()
}

/// Where a point is drawn, in the layer `data-point` or `data-prototype`.
fn dot(document: &Document, layer: &str, name: &str) -> Vector2<f64> {
    let dot = titled(document, name).find(|dot| dot.has_attribute(layer)).unwrap();
    Vector2::new(number(dot, "cx"), number(dot, "cy"))
}

fn colour<'a>(document: &'a Document, text: &str) -> &'a str {
    let found = tagged(document, "text").find(|node| node.text() == Some(text));
    found.unwrap_or_else(|| panic!("{text:?} is not shown")).attribute("fill").unwrap()
}

#[test]
fn a_solution_is_drawn_to_scale_with_y_up() {
    let svg = svg(&triangle());
    let document = parse(&svg);
    let [a, b, c] = ["A", "B", "C"].map(|name| dot(&document, "data-point", name));
    let scale = number(document.root_element(), "data-scale");
    assert_abs_diff_eq!(b - a, Vector2::new(5.0, 0.0) * scale, epsilon = 0.11);
    assert_abs_diff_eq!(c - a, Vector2::new(1.8, -2.4) * scale, epsilon = 0.11);
    assert_shows(&document, &["A", "B", "C", "base = 5", "left = 3", "4", "prototype"]);
}

#[test]
fn a_prototype_of_another_size_is_scaled_to_fit_and_says_so() {
    let mut model = triangle();
    model["points"] = json!({"A": [0, 0], "B": [0.005, 0], "C": [0.0018, 0.0024]});
    let svg = svg(&model);
    let document = parse(&svg);
    assert_shows(&document, &["prototype × 1000"]);
    let [sketched, solved] =
        ["data-prototype", "data-point"].map(|layer| dot(&document, layer, "C"));
    assert_abs_diff_eq!(sketched, solved, epsilon = 0.2);
}

#[test]
fn the_view_chooses_the_axes_and_a_frame_fixes_the_scale() {
    let model = json!({"points": {"O": [0, 0, 0], "P": [1, 2, 3]}});
    let solution = compile(&model).solve(&[]).unwrap();
    let views = [(0.0, 0.0, [10.0, -30.0]), (90.0, 0.0, [20.0, -30.0]), (0.0, 90.0, [10.0, -20.0])];
    for (azimuth, elevation, expected) in views {
        let drawing = Drawing::new().view(azimuth, elevation).frame(Point3::origin(), 10.0);
        let svg = solution.draw(&drawing.size(400, 300));
        let document = parse(&svg);
        let [o, p] = ["O", "P"].map(|name| dot(&document, "data-point", name));
        assert_abs_diff_eq!(p - o, Vector2::from(expected), epsilon = 0.11);
        assert_eq!((o.x, number(document.root_element(), "height")), (200.0, 300.0));
    }
}

#[test]
fn every_example_names_its_entities_and_no_two_level_texts_overlap() {
    for entry in std::fs::read_dir("examples/models").unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if name.ends_with(".csv") {
            continue;
        }
        let plan = example(&name);
        let svg = plan.solve(&[]).unwrap().to_svg();
        let document = parse(&svg);
        for entity in plan.model().entities() {
            assert_shows(&document, &[&plan.model().name(entity)]);
        }
        let placed = tagged(&document, "text").filter(|text| {
            text.parent().unwrap().has_attribute("paint-order") && !text.has_attribute("transform")
        });
        let boxes: Vec<_> =
            placed.map(|t| (number(t, "x"), number(t, "y"), t.text().unwrap())).collect();
        for (k, a) in boxes.iter().enumerate() {
            for b in &boxes[..k] {
                let widths = 2.7 * (a.2.chars().count() + b.2.chars().count()) as f64;
                assert!(
                    (a.0 - b.0).abs() > widths || (a.1 - b.1).abs() > 10.0,
                    "{name}: {a:?} {b:?}"
                );
            }
        }
    }
}

#[test]
fn each_kind_of_dimension_shows_its_value() {
    let drawn = |name| example(name).solve(&[]).unwrap().to_svg();
    let shows = |name, values: &[&str]| {
        let svg = drawn(name);
        let document = parse(&svg);
        for value in values {
            assert!(texts(&document).iter().any(|text| text.ends_with(value)), "{name}: {value}");
        }
    };
    shows("plate.toml", &["R10", "Ø14", "60", "35", "23"]);
    shows("block.toml", &["80", "50", "30", "Ø16"]);
    shows("frame.toml", &["-130°", "55°", "4.8"]);
    shows("ball-in-cone.toml", &["Ø12", "10.392"]);
}

#[test]
fn free_and_redundant_parts_have_their_colours_and_keys() {
    let mut model = triangle();
    model["points"]["D"] = json!([6, 2]);
    let square = json!({"type": "angle", "of": ["A", "C", "B"], "value": 90});
    model["constraints"].as_array_mut().unwrap().extend([distance("B", "D", 2), square]);
    let solution = compile(&model).solve(&[]).unwrap();
    let svg = solution.to_svg();
    let document = parse(&svg);
    assert_eq!(colour(&document, "D"), FREE);
    assert_ne!(colour(&document, "C"), FREE);
    let prefix = format!("{}: ", solution.redundant()[0]);
    let note = texts(&document).into_iter().find(|text| text.starts_with(&prefix)).unwrap();
    assert_eq!(colour(&document, note), REDUNDANT);
    assert_shows(&document, &["free to move", "redundant"]);
}

#[test]
fn a_failure_shows_the_values_that_were_asked_for_and_the_reason() {
    let plan = compile(&triangle());
    let base = plan.model().lookup("base").unwrap();
    let svg = plan.solve(&[(base, 9.0)]).unwrap_err().to_svg();
    let document = parse(&svg);
    for text in ["AB: 9", "AC: 3", "BC: 4", "C"] {
        assert_eq!(colour(&document, text), FAULT);
    }
    assert!(texts(&document).iter().any(|text| text.starts_with("no intended solution: ")));

    let svg = plan.solve(&[(base, f64::NAN)]).unwrap_err().to_svg();
    assert!(texts(&parse(&svg)).iter().any(|text| text.starts_with("invalid: ")));
}

#[test]
fn parts_can_be_left_out_and_a_step_holds_back_later_ones() {
    let plan = compile(&triangle());
    let solution = plan.solve(&[]).unwrap();
    let bare = Drawing::new().prototype(false).labels(false).dimensions(false).caption(false);
    assert_eq!(texts(&parse(&solution.draw(&bare))), ["solution"]);

    let finds_c = plan.steps().iter().position(|step| step.kind() == "ddd").unwrap();
    assert!(!texts(&parse(&solution.draw(&Drawing::new().step(finds_c - 1)))).contains(&"C"));
    assert_shows(&parse(&solution.draw(&Drawing::new().step(finds_c))), &["C", "AC: 3"]);
    assert_eq!(solution.draw(&Drawing::new().step(usize::MAX)), solution.to_svg());
}

#[test]
fn names_with_markup_stay_text() {
    let name = "</text><a b=\"&lt;\\N";
    let mut model = json!({"title": name, "points": {name: [0, 0], "B\u{1}\u{ffff}": [1, 0]}});
    model["constraints"] = json!([distance(name, "B\u{1}\u{ffff}", 2)]);
    let drawn = svg(&model);
    let document = parse(&drawn);
    assert_eq!(texts(&document).iter().filter(|text| **text == name).count(), 2);
    assert_shows(&document, &["B\u{fffd}\u{fffd}"]);
    let graph = compile(&model).to_dot();
    assert!(graph.contains(r#"</text><a b=\"&amp;lt;\\N"#) && !graph.contains(name), "{graph}");
}

#[test]
fn models_with_no_extent_or_an_extreme_one_are_drawn() {
    let pair = |x: f64| json!({"points": {"A": [-x, 0], "B": [x, x]}});
    let models = [
        json!({"dimension": 3}),
        json!({"points": {"A": [3, 3]}}),
        json!({"points": {"A": [0, 0], "B": [1, 0]}, "constraints": [distance("A", "B", 0)]}),
        json!({"planes": {"A": {"point": [0, 0, 0], "normal": [0, 0, 1]}}}),
        pair(1e-140),
        pair(1e140),
    ];
    for model in models {
        let svg = svg(&model);
        let has_entity = model.get("dimension").is_none();
        assert_eq!(texts(&parse(&svg)).contains(&"A"), has_entity, "{model}");
    }
    let solution = example("block.toml").solve(&[]).unwrap();
    for scale in [1e-300, 1e9, 1e300] {
        assert!(
            parse(&solution.draw(&Drawing::new().frame(Point3::origin(), scale)))
                .root()
                .has_children()
        );
    }
    assert_eq!(solution.draw(&Drawing::new().view(f64::NAN, 0.0)), solution.to_svg());
}

#[test]
fn a_large_model_gives_a_small_picture_that_still_names_its_fault() {
    let name = |k: usize| format!("P{k}");
    let place = |k: usize| json!([k as f64 / 2.0, (k % 2) as f64]);
    let points: Map<_, _> = (0..10_000).map(|k| (name(k), place(k))).collect();
    let bars = (1..10_000).flat_map(|k| [(k - 1, k), (k.max(2) - 2, k)]).skip(1);
    let length = |k| if k == 9_999 { "last".into() } else { json!(1) };
    let mut bars: Vec<_> = bars.map(|(j, k)| distance(&name(j), &name(k), length(k))).collect();
    bars.last_mut().unwrap()["value"] = 1.into();
    let plan = compile(&json!({"parameters": {"last": 1}, "points": points, "constraints": bars}));
    let svg = plan.solve(&[]).unwrap().to_svg();
    assert!(svg.len() < 400_000, "{}", svg.len());
    assert_shows(&parse(&svg), &["labels without room are left out"]);

    let svg = plan.solve(&[(plan.model().lookup("last").unwrap(), 5.0)]).unwrap_err().to_svg();
    assert_eq!(colour(&parse(&svg), "P9999"), FAULT);
}

#[test]
fn the_graph_has_an_arrow_from_each_step_to_those_that_build_on_it() {
    let plan = example("tetrahedron.toml");
    let (graph, steps) = (plan.to_dot(), plan.steps());
    let [base, apex] = ["ddd", "tetrahedron"]
        .map(|kind| 1 + steps.iter().position(|step| step.kind() == kind).unwrap());
    assert!(graph.contains(&format!("step{apex} [label=\"{apex}. tetrahedron\\n")), "{graph}");
    assert!(graph.contains(&format!("step{base} -> step{apex} ")), "{graph}");
    assert!(!graph.contains(&format!("step{apex} -> step{base} ")), "{graph}");
}
