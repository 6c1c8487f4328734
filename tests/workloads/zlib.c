// Round-trips sample data through zlib at every level, strategy and framing.
#include "workload.h"
#include "zlib.h"

static unsigned char *input, *packed, *unpacked;
static size_t length, capacity;

static void require_round_trip(size_t unpacked_length) {
    REQUIRE(unpacked_length == length && memcmp(input, unpacked, length) == 0);
    memset(unpacked, 0, length);
}

static void one_shot(int level) {
    uLongf packed_length = capacity, unpacked_length = length;
    REQUIRE(compress2(packed, &packed_length, input, length, level) == Z_OK);
    REQUIRE(uncompress(unpacked, &unpacked_length, packed, packed_length) == Z_OK);
    require_round_trip(unpacked_length);
    printf("level %d: %lu %08x\n", level, packed_length, digest(packed, packed_length));
}

static size_t deflate_in_pieces(int strategy, int window_bits) {
    z_stream stream = {.next_in = input, .next_out = packed};
    REQUIRE(deflateInit2(&stream, 5, Z_DEFLATED, window_bits, 4 + strategy, strategy) == Z_OK);
    if (window_bits < 0)
        REQUIRE(deflateSetDictionary(&stream, input + 100, 3000) == Z_OK);
    for (int status = Z_OK; status != Z_STREAM_END;) {
        size_t left = input + length - stream.next_in;
        stream.avail_in = smaller(1 + random_below(5000), left);
        stream.avail_out = smaller(8 + random_below(5000), capacity - stream.total_out);
        int flush = random_below(20) ? Z_NO_FLUSH : Z_PARTIAL_FLUSH + (int)random_below(3);
        status = deflate(&stream, left ? flush : Z_FINISH);
        REQUIRE(status == Z_OK || status == Z_STREAM_END);
    }
    REQUIRE(deflateEnd(&stream) == Z_OK);
    return stream.total_out;
}

static void streamed(int strategy, int window_bits) {
    size_t packed_length = deflate_in_pieces(strategy, window_bits);
    z_stream stream = {.next_in = packed, .next_out = unpacked};
    REQUIRE(inflateInit2(&stream, window_bits) == Z_OK);
    if (window_bits < 0)
        REQUIRE(inflateSetDictionary(&stream, input + 100, 3000) == Z_OK);
    for (int status = Z_OK; status != Z_STREAM_END;) {
        stream.avail_in = smaller(1 + random_below(700), packed_length - stream.total_in);
        stream.avail_out = smaller(1 + random_below(2000), length - stream.total_out);
        status = inflate(&stream, Z_NO_FLUSH);
        REQUIRE(status == Z_OK || status == Z_STREAM_END);
    }
    require_round_trip(stream.total_out);
    REQUIRE(inflateEnd(&stream) == Z_OK);
    printf("strategy %d, window %d: %zu %08x\n", strategy, window_bits, packed_length,
           digest(packed, packed_length));
}

static void damaged(void) {
    uLongf packed_length = capacity;
    REQUIRE(compress(packed, &packed_length, input, 20000) == Z_OK);
    for (size_t at = 0; at < 60; at += 3) {
        z_stream stream = {.next_in = packed, .avail_in = packed_length,
                           .next_out = unpacked, .avail_out = length};
        packed[at] ^= 0x24;
        REQUIRE(inflateInit(&stream) == Z_OK);
        int status = inflate(&stream, Z_FINISH);
        printf("damage at %zu: %d %s\n", at, status, stream.msg ? stream.msg : "");
        inflateEnd(&stream);
        packed[at] ^= 0x24;
    }
}

static void through_file(void) {
    static const char path[] = "workload.gz";
    gzFile file = gzopen(path, "wb3");
    REQUIRE(file && gzprintf(file, "%s %d %.2f\n", "header", 7, 2.5) > 0);
    REQUIRE(gzwrite(file, input, length) == (int)length && gzclose(file) == Z_OK);

    char line[32];
    file = gzopen(path, "rb");
    REQUIRE(file && gzgets(file, line, sizeof line));
    require_round_trip(gzread(file, unpacked, length));
    REQUIRE(gzseek(file, 1000, SEEK_SET) == 1000);
    printf("file: %d %s", gzgetc(file), line);
    REQUIRE(gzclose(file) == Z_OK && remove(path) == 0);
}

static void checksums(void) {
    size_t head = length / 3 + 1, tail = length - head;
    uLong crc = crc32(0, input, length), adler = adler32(1, input, length);
    REQUIRE(crc == crc32_combine(crc32(0, input, head), crc32(0, input + head, tail), tail));
    REQUIRE(adler == adler32_combine(adler32(1, input, head), adler32(1, input + head, tail), tail));
    printf("checksums: %08lx %08lx\n", crc, adler);
}

int main(int argc, char **argv) {
    length = (size_t)size_argument(argc, argv) * 80000;
    capacity = 2 * length;
    input = sample_data(length);
    packed = allocate(capacity);
    unpacked = allocate(length);

    for (int level = 0; level <= 9; level++)
        one_shot(level);
    static const int raw_zlib_and_gzip[] = {-15, 10, 16 + 14};
    for (int strategy = Z_DEFAULT_STRATEGY; strategy <= Z_FIXED; strategy++)
        for (size_t i = 0; i < COUNT_OF(raw_zlib_and_gzip); i++)
            streamed(strategy, raw_zlib_and_gzip[i]);
    damaged();
    through_file();
    checksums();
    return 0;
}
