//! The HTTP routes that releases had still answer as they did.

use crate::fixtures::*;

#[test]
fn every_released_route_answers() {
    let folder = Folder::new();
    folder.write("a.csv", "id,title,aisle\n1,garden hose,1\n");
    folder.ok("index --corpus a.csv --filterable aisle");
    let server = folder.serve("");
    for line in include_str!("../released/routes.txt").lines() {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let (request, expected) = line.split_once(" => ").unwrap();
        let (method, rest) = request.split_once(' ').unwrap();
        let (target, body) = rest.split_once(' ').unwrap_or((rest, ""));
        let (status, response) = server.http(&format!("{method} {target}"), &[], body);
        assert!(status == 200 && response.contains(expected), "{request}: {response}");
    }
}
