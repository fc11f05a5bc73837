//! Compresses a log, and restores it.

pub fn run(below: &mut impl FnMut(usize) -> usize) {
    let mut log = Vec::new();
    for _ in 0..120_000 {
        let path = ["/", "/login", "/search?q=assert", "/static/site.css"][below(4)];
        log.extend(format!("GET {path} {} {}\n", 200 + below(3), below(5_000)).bytes());
    }
    let mut buffer = vec![0; log.len()];
    let (compressed, _) = zlib_rs::compress_slice(&mut buffer, &log, Default::default());
    let mut buffer = vec![0; log.len()];
    let (restored, _) = zlib_rs::decompress_slice(&mut buffer, compressed, Default::default());
    assert!(*restored == log);
}
