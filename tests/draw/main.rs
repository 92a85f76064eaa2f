//! Pictures, read back with an XML parser.

mod figures;
mod plots;

use protosolve::{Model, Plan};
use roxmltree::{Document, Node};
use serde_json::{Value, json};

const FREE: &str = "#1673d2";
const REDUNDANT: &str = "#c27800";
const FAULT: &str = "#d92638";

fn distance(a: &str, b: &str, value: impl Into<Value>) -> Value {
    json!({"type": "distance", "of": [a, b], "value": value.into(), "name": format!("{a}{b}")})
}

/// A on the origin, B at `base` along x, and C above them, `left` from A and 4 from B.
fn triangle() -> Value {
    json!({
        "parameters": {"base": 5, "left": 3},
        "points": {"A": [0, 0], "B": [5, 0], "C": [2, 2]},
        "constraints": [
            {"type": "fixed", "of": ["A"]},
            {"type": "horizontal", "of": ["A", "B"]},
            distance("A", "B", "base"),
            distance("A", "C", "left"),
            distance("B", "C", 4),
        ],
    })
}

fn compile(model: &Value) -> Plan {
    Model::from_json(&model.to_string()).unwrap().compile().unwrap()
}

/// Checks that the picture is XML with finite numbers, and has only the elements of a drawing.
#[track_caller]
fn parse(svg: &str) -> Document<'_> {
    let document = Document::parse(svg).unwrap();
    for node in document.descendants().filter(Node::is_element) {
        let tag = node.tag_name().name();
        assert!(["svg", "g", "rect", "path", "circle", "text", "title"].contains(&tag), "{tag}");
        for attribute in node.attributes().filter(|attribute| attribute.name() != "aria-label") {
            let value = attribute.value();
            assert!(!value.contains("NaN") && !value.contains("inf"), "{attribute:?}");
        }
    }
    document
}

fn tagged<'a>(document: &'a Document, tag: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    document.descendants().filter(move |node| node.has_tag_name(tag))
}

fn texts<'a>(document: &'a Document) -> Vec<&'a str> {
    tagged(document, "text").filter_map(|node| node.text()).collect()
}

fn number(node: Node, attribute: &str) -> f64 {
    node.attribute(attribute).unwrap().parse().unwrap()
}

/// The elements that show this name on hovering.
fn titled<'a>(document: &'a Document, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    let titles = tagged(document, "title").filter(move |title| title.text() == Some(name));
    titles.filter_map(|title| title.parent())
}

#[track_caller]
fn assert_shows(document: &Document, wanted: &[&str]) {
    let texts = texts(document);
    for text in wanted {
        assert!(texts.contains(text), "{text:?} is not among {texts:?}");
    }
}
