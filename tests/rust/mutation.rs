//! The check against single slips in each built-in spec. `-- --nocapture` shows the figures, and what is missed.

use crate::slip_generator::slips_of;
use projector_codegen::{Severity, load};
use projector_core::models;
use std::collections::BTreeMap;

#[test]
fn single_slips_are_reported_on_their_lines() {
    let built_in: Vec<_> = models::all().collect();
    let mut tally = BTreeMap::<&str, (usize, usize)>::new();
    for model in &built_in {
        let (text, slips) = slips_of(model);
        let complaints = |text: &str| {
            let findings = load("x.yaml", text.as_bytes(), &built_in).findings;
            findings
                .iter()
                .filter(|found| found.severity != Severity::Erratum)
                .map(|found| found.line)
                .collect::<Vec<_>>()
        };
        assert_eq!(complaints(&text), [0; 0], "{}", model.id());
        for slip in slips {
            let (slipped, kind, edits) = (slip.applied_to(&text), slip.kind, &slip.edits);
            let lines: Vec<_> = edits.iter().map(|(span, _)| 1 + text[..span.start].matches('\n').count()).collect();
            let reported = complaints(&slipped);
            let is_caught = !reported.is_empty() && reported.iter().all(|line| lines.contains(line));
            if !is_caught {
                println!("{} {lines:?}, {kind}: {} gives {reported:?}", model.id(), edits[0].1);
            }
            let (caught, made) = tally.entry(kind).or_default();
            (*caught, *made) = (*caught + usize::from(is_caught), *made + 1);
        }
    }
    let (caught, made) = tally.values().fold((0, 0), |all, kind| (all.0 + kind.0, all.1 + kind.1));
    println!("{tally:?}\n{caught} of {made} slips were reported on their own lines, and on no other");
    assert!(tally.len() == 6 && made > 1000 && caught * 100 >= made * 95, "{tally:?}");
}
