//! Writes, reads and deletes records in a database that is held in memory.

use redb::{ReadableTable, TableDefinition, backends::InMemoryBackend};

const ORDERS: TableDefinition<u64, &str> = TableDefinition::new("orders");

pub fn run(below: &mut impl FnMut(usize) -> usize) {
    let database = redb::Builder::new()
        .create_with_backend(InMemoryBackend::new())
        .unwrap();
    for _ in 0..60 {
        let transaction = database.begin_write().unwrap();
        let mut orders = transaction.open_table(ORDERS).unwrap();
        for step in 0..2_000 {
            let key = below(30_000) as u64;
            match step % 8 {
                0 => _ = orders.remove(key).unwrap(),
                1..4 => _ = std::hint::black_box(orders.get(key).unwrap()),
                _ => {
                    _ = orders
                        .insert(key, "two coffees and a slice of lemon cake")
                        .unwrap()
                }
            }
        }
        drop(orders);
        transaction.commit().unwrap();
    }
}
