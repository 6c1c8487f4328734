// Runs an SQL script and prints every row. In the script, `:rows` stands for the size in thousands.
#include "sqlite3.h"
#include "workload.h"

static void digest_step(sqlite3_context *context, int count, sqlite3_value **values) {
    uint32_t *state = sqlite3_aggregate_context(context, sizeof *state);
    for (int i = 0; i < count; i++) {
        const unsigned char *text = sqlite3_value_text(values[i]);
        *state = *state * 31 + digest(text, sqlite3_value_bytes(values[i]));
    }
}

static void digest_final(sqlite3_context *context) {
    uint32_t *state = sqlite3_aggregate_context(context, sizeof *state);
    sqlite3_result_int64(context, *state);
}

static int compare_by_length(void *unused, int a_length, const void *a, int b_length,
                             const void *b) {
    (void)unused;
    return a_length != b_length ? a_length - b_length : memcmp(a, b, a_length);
}

// A statement that breaks a constraint prints the message; any other failure is fatal.
static void print_rows(sqlite3 *db, sqlite3_stmt *statement) {
    int status;
    while ((status = sqlite3_step(statement)) == SQLITE_ROW) {
        for (int i = 0; i < sqlite3_column_count(statement); i++) {
            const char *text = (const char *)sqlite3_column_text(statement, i);
            printf("%s%s", i ? "|" : "", text ? text : "NULL");
        }
        putchar('\n');
    }
    if (status == SQLITE_CONSTRAINT)
        printf("refused: %s\n", sqlite3_errmsg(db));
    else if (status != SQLITE_DONE)
        fail(sqlite3_sql(statement), 0, sqlite3_errmsg(db));
}

static void run_script(sqlite3 *db, const char *script, int rows) {
    while (*script) {
        sqlite3_stmt *statement;
        if (sqlite3_prepare_v2(db, script, -1, &statement, &script) != SQLITE_OK)
            fail(__FILE__, __LINE__, sqlite3_errmsg(db));
        if (!statement)
            continue;
        sqlite3_bind_int(statement, sqlite3_bind_parameter_index(statement, ":rows"), rows);
        print_rows(db, statement);
        sqlite3_finalize(statement);
    }
}

// Copies the database to a file, and changes it there under each kind of journal.
static void exercise_files(sqlite3 *source) {
    static const char path[] = "workload.db";
    sqlite3 *db;
    remove(path);
    REQUIRE(sqlite3_open(path, &db) == SQLITE_OK);
    run_script(db, "PRAGMA synchronous = OFF; PRAGMA cache_size = 200;", 0);
    sqlite3_backup *backup = sqlite3_backup_init(db, "main", source, "main");
    REQUIRE(backup && sqlite3_backup_step(backup, -1) == SQLITE_DONE);
    REQUIRE(sqlite3_backup_finish(backup) == SQLITE_OK);

    static const char *const journals[] = {"truncate", "wal", "delete"};
    for (int i = 0; i < (int)COUNT_OF(journals); i++) {
        char *script = sqlite3_mprintf("PRAGMA journal_mode = %Q;"
                                       "BEGIN; DELETE FROM orders WHERE id %% 9 = %d; ROLLBACK;"
                                       "UPDATE orders SET price = price + %.2f WHERE id %% 7 = 0;"
                                       "SELECT count(*), total(price) FROM orders;",
                                       journals[i], i, i + 0.25);
        run_script(db, script, 0);
        sqlite3_free(script);
    }
    REQUIRE(sqlite3_close(db) == SQLITE_OK && remove(path) == 0);
}

int main(int argc, char **argv) {
    char *script = script_argument(argc, argv);
    sqlite3 *db;
    REQUIRE(sqlite3_open(":memory:", &db) == SQLITE_OK);
    sqlite3_create_function(db, "digest", -1, SQLITE_UTF8, NULL, NULL, digest_step, digest_final);
    sqlite3_create_collation(db, "by_length", SQLITE_UTF8, NULL, compare_by_length);
    run_script(db, script, size_argument(argc, argv) * 1000);
    exercise_files(db);
    REQUIRE(sqlite3_close(db) == SQLITE_OK && sqlite3_memory_used() == 0);
    free(script);
    return 0;
}
