//! Publishing snapshots, and following them.

use crate::fixtures::*;

#[test]
fn a_replica_swaps_in_each_good_snapshot_and_outlives_bad_ones() {
    let folder = Folder::indexed("velmont hall\n");
    let url = format!("file://{}", folder.path("shelf").display());
    let publish = |title: &str, to: &str| {
        folder.write("more.csv", format!("id,title\n1,{title}\n"));
        folder.ok("upsert more.csv");
        folder.ok(&format!("publish --to {to}"));
    };
    publish("brantley road", &url);
    let replica = folder.serve(&format!("--follow {url} --follow-seconds 1"));
    assert_eq!([replica.best("velmnt"), replica.best("brantly")], ["velmont", "brantley"]);
    folder.fails(&format!("delete 1 --server {}", replica.url), &["read-only replica"]);

    publish("quorley house", &url.replace("shelf", "elsewhere"));
    for file in std::fs::read_dir(folder.path("elsewhere/default"))
        .unwrap()
        .map(|file| file.unwrap().path())
        .filter(|path| !path.ends_with("LATEST"))
    {
        std::fs::write(folder.path("shelf/default").join(file.file_name().unwrap()), b"damaged").unwrap();
    }
    std::fs::copy(folder.path("elsewhere/default/LATEST"), folder.path("shelf/default/LATEST")).unwrap();
    eventually("the damage is noticed", || replica.log().contains("keeping the last good snapshot"));
    assert_eq!(replica.best("brantly"), "brantley");

    ["one", "two", "three", "zorvan"].iter().for_each(|title| publish(title, &url));
    eventually("the new snapshot is served", || replica.best("zorvn") == "zorvan");
    assert_eq!(std::fs::read_dir(folder.path("shelf/default")).unwrap().count(), 4);
    folder.fails("publish --to ftp://somewhere", &["file:///folder or s3://"]);
}
