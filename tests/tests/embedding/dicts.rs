//! The user's own types as dicts, and in mode lines.

use std::collections::BTreeMap;

use hornc_runtime::{Engine, PredicateError, Result, Term};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::formal;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct LineItem {
    name: String,
    count: u8,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pack: Option<Pack>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Pack {
    Loose,
    Bag(u8),
    Crate { width: u8, depth: Option<u8> },
}

hornc_macro::prolog! {
    struct Till = r#"
        :- dynamic pack/2.
        %! host pack(+Item:serde_dict(LineItem), -Packs:list(serde(Pack))) is det.

        %! doubled(+Items:list(serde_dict(LineItem)), +Twice:serde(bool), -More:serde_dict(Vec<LineItem>), -Was:serde(bool)) is det.
        doubled(Items, Twice, More, Twice) :- ( Twice == true -> maplist(double, Items, More) ; More = Items ).
        double(Item, More) :- Count is Item.count * 2, More = Item.put(count, Count).

        %! packed(+Item:serde_dict(LineItem), ?Pack:serde(self::Pack)) is nondet.
        packed(Item, Pack) :- pack(Item, Packs), member(Pack, Packs).

        %! by_position(+Item:serde(LineItem)) is semidet.
        by_position(line_item(tea, _, some(loose))).
    "#;
}

struct Packer;

impl TillHost for Packer {
    fn pack(&mut self, item: LineItem) -> Result<Vec<Pack>, PredicateError> {
        Ok(vec![Pack::Loose, Pack::Bag(item.count)])
    }
}

fn tea(count: u8, pack: Option<Pack>) -> LineItem {
    LineItem { name: "tea".into(), count, pack }
}

#[test]
fn mode_lines_name_rust_types() -> Result<()> {
    let (mut till, host) = (Till::new()?, &mut Packer);
    assert_eq!(till.doubled(host, &[tea(2, None)], &true)?, (vec![tea(4, None)], true));
    assert_eq!(till.doubled(host, &[tea(2, None)], &false)?, (vec![tea(2, None)], false));
    assert_eq!(formal(till.doubled(host, &[tea(200, None)], &true)), "representation_error(u8)");
    assert_eq!(
        till.packed(host, &tea(3, None), None).collect::<Result<Vec<_>>>()?,
        [Pack::Loose, Pack::Bag(3)]
    );
    assert_eq!(till.packed(host, &tea(3, None), Some(&Pack::Bag(3))).count(), 1);
    assert!(till.by_position(host, &tea(1, Some(Pack::Loose)))?);
    assert!(formal(till.by_position(host, &tea(1, None))).contains("cannot be skipped"));
    Ok(())
}

#[test]
fn a_struct_goes_by_the_names_of_its_fields() -> Result<()> {
    let item = tea(2, Some(Pack::Crate { width: 3, depth: None }));
    let term: Term = r#"line_item{name: "tea", count: 2, pack: crate{width: 3, depth: null}}"#.parse()?;
    assert_eq!(Term::serialize_dict(&item)?, term);
    assert_eq!(term.deserialize_dict::<LineItem>()?, item);

    let read = |text: &str| text.parse::<Term>()?.deserialize_dict::<LineItem>();
    assert_eq!(read("_{count: 1, name: tea, pack: bag(2), other: f(_)}")?, tea(1, Some(Pack::Bag(2))));
    assert!(formal(read("_{name: tea}")).contains("missing field `count`"));
    assert_eq!(formal(read("line_item(tea, 1)")), "type_error(dict,line_item(tea,1))");
    Ok(())
}

#[test]
fn a_key_is_text_or_a_small_integer() -> Result<()> {
    let map = BTreeMap::from([(-1, 'a'), (10, 'b')]);
    assert_eq!(Term::serialize_dict(&map)?.deserialize_dict::<BTreeMap<i32, char>>()?, map);
    assert_eq!(Term::serialize_dict(&map)?.deserialize_dict::<Value>()?, json!({"-1": "a", "10": "b"}));
    assert_eq!(formal(Term::serialize_dict(&BTreeMap::from([([1], 2)]))), "type_error('dict-key',[1])");
    Ok(())
}

#[test]
fn json_makes_the_round_trip_and_is_what_the_library_reads() -> Result<()> {
    let value = json!({
        "z": [null, true, "true", "null", "[]", "", [], {}, 1, 1.0, -0.5, u64::MAX, i64::MIN],
        "true": {"null": null, "[]": 1, "": 2, "é": 3, "Z": 4, "a b": 5},
    });
    let mut engine = Engine::new()?;
    let query = engine.query("atom_json_dict(Text, Value, [])").bind("Text", value.to_string());
    let answer = query.bind("Value", Term::serialize_dict(&value)?).first()?.expect("they unify");
    assert_eq!(answer.get::<Term>("Value")?.deserialize_dict::<Value>()?, value);
    assert_eq!(formal("[f(x)]".parse::<Term>()?.deserialize_dict::<Value>()), "type_error(dict,f(x))");
    Ok(())
}
