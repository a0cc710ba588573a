//! Terms to and from the user's own types.

use std::collections::BTreeMap;

use hornc_runtime::{Result, Term};
use serde::{Deserialize, Serialize};

use crate::formal;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct LineItem {
    name: String,
    shape: Shape,
    stock: BTreeMap<char, Count>,
    note: Option<(bool, u128)>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Count(u8);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    Point,
    Circle(f64),
    Group {
        parts: Vec<Shape>,
        layer: i32,
    },
    #[serde(rename = "+")]
    Both(Box<Shape>, Box<Shape>),
}

#[test]
fn a_value_comes_back_from_its_term() -> Result<()> {
    let both = Shape::Both(Box::new(Shape::Point), Box::new(Shape::Circle(0.5)));
    let item = LineItem {
        name: "A b".into(),
        shape: Shape::Group { parts: vec![both], layer: -1 },
        stock: BTreeMap::from([('s', Count(2))]),
        note: Some((true, 1 << 64)),
    };
    let text = "line_item('A b',group([point+circle(0.5)],-1),[s-2],some([true,18446744073709551616]))";
    assert_eq!(Term::serialize(&item)?.to_string(), text);
    assert_eq!(text.parse::<Term>()?.deserialize::<LineItem>()?, item);
    Ok(())
}

#[test]
fn a_term_of_another_form_is_an_error() -> Result<()> {
    let shape = |text: &str| formal(text.parse::<Term>().unwrap().deserialize::<Shape>());
    assert_eq!(shape("square(1)"), "type_error(shape,square(1))");
    assert_eq!(shape("circle(big)"), "type_error(float,big)");
    assert_eq!(shape("circle(_)"), "instantiation_error");
    for wrong_arity in ["circle(1, 2)", "group([])", "group([], 1, 2)"] {
        assert!(shape(wrong_arity).contains("invalid length"), "{wrong_arity}");
    }
    assert_eq!(shape(&format!("point{}", "+point".repeat(100_000))), "resource_error(nesting)");
    assert_eq!(formal(Term::from(256).deserialize::<Count>()), "representation_error(u8)");
    Ok(())
}
