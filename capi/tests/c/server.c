/* What servers do: compile into a pool that is dropped whole, and fork beside busy threads. */

#include <pcre.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check_pcre2.h"

typedef struct {
    size_t used;
    _Alignas(16) char bytes[1 << 16];
} Pool;

static void *take(size_t size, void *pool_) {
    Pool *pool = pool_;
    size = (size + 15) & ~(size_t)15;
    if (size > sizeof pool->bytes - pool->used) return NULL;
    pool->used += size;
    return pool->bytes + pool->used - size;
}

static void keep(void *block, void *pool) { (void)block, (void)pool; }

static _Thread_local Pool classic_pool;
static void *take_classic(size_t size) { return take(size, &classic_pool); }
static void keep_classic(void *block) { (void)block; }

#define PATTERN "^/(?<user>\\w+)/(?:a|b)*%d(*:done)$"
#define SUBJECT "/ann/ab%d"

static pcre2_code *compile_into(Pool *pool, int number) {
    char pattern[64];
    int error;
    size_t offset;
    snprintf(pattern, sizeof pattern, PATTERN, number);
    pcre2_general_context *memory = pcre2_general_context_create(take, keep, pool);
    pcre2_compile_context *context = pcre2_compile_context_create(memory);
    return pcre2_compile(S(pattern), WHOLE, 0, &error, &offset, context);
}

/* Each of these three says whether it got the right answer. None frees anything. */
static int search(const pcre2_code *compiled, Pool *pool, int number) {
    char subject[32];
    snprintf(subject, sizeof subject, SUBJECT, number);
    pcre2_general_context *memory = pcre2_general_context_create(take, keep, pool);
    pcre2_match_data *found = pcre2_match_data_create(2, memory);
    return pcre2_match(compiled, S(subject), WHOLE, 0, PCRE2_COPY_MATCHED_SUBJECT, found, NULL) == 2 &&
           !strcmp((const char *)pcre2_get_mark(found), "done");
}

static int serve(int number) {
    Pool pool;
    pool.used = 0;
    return search(pcre2_code_copy(compile_into(&pool, number)), &pool, number);
}

static int serve_classic(int number) {
    char pattern[64], subject[32];
    const char *reason;
    int offset, offsets[6];
    snprintf(pattern, sizeof pattern, PATTERN, number);
    int length = snprintf(subject, sizeof subject, SUBJECT, number);
    classic_pool.used = 0;
    pcre *compiled = pcre_compile(pattern, 0, &reason, &offset, NULL);
    pcre_extra *extra = pcre_study(compiled, 0, &reason);
    return pcre_exec(compiled, extra, subject, length, 0, 0, offsets, 6) == 2;
}

/* The KiB by which the peak of resident memory grows over 50,000 requests. */
static long growth(int (*request)(int), int first, int kinds) {
    struct rusage before, after;
    int served = 0;
    getrusage(RUSAGE_SELF, &before);
    for (int i = 0; i < 50000; i++) served += request(first + i % kinds);
    getrusage(RUSAGE_SELF, &after);
    EQUAL(served, 50000);
    printf("%d patterns: %ld KiB more\n", kinds, after.ru_maxrss - before.ru_maxrss);
    return after.ru_maxrss - before.ru_maxrss;
}

static void pools(void) {
    static Pool configuration;
    pcre2_code *lasting = compile_into(&configuration, 7777777);
    PCRE2_SPTR names;
    pcre2_pattern_info(lasting, PCRE2_INFO_NAMETABLE, &names);
    TRUE(serve(0) && serve_classic(0));

    TRUE(growth(serve, 0, 10) < 1024);
    TRUE(growth(serve_classic, 0, 10) < 1024);
    /* Patterns that never come again fill the cache, and then no more. */
    TRUE(growth(serve, 100000, 50000) < 64 * 1024);
    TRUE(growth(serve, 200000, 50000) < 2048);
    TRUE(growth(serve_classic, 300000, 50000) < 2048);

    TEXT(names + 2, "user");
    TRUE(search(lasting, &configuration, 7777777));
}

static atomic_int stop, wrong;

/* One pattern in four is new, so the threads insert and evict as well as search. */
static int mixed(int turn) {
    int number = turn % 4 ? turn % 4 : turn;
    return serve(number) && serve_classic(number);
}

static void *work(void *unused) {
    for (int turn = 0; !stop; turn++) wrong += !mixed(turn);
    return unused;
}

static void forks(void) {
    pthread_t threads[3];
    int finished = 0, status = 0;
    for (int i = 0; i < 3; i++) pthread_create(&threads[i], NULL, work, NULL);
    for (; finished < 1000 && status == 0; finished += status == 0) {
        pid_t child = fork();
        if (child == 0) {
            alarm(20);
            _exit(!(mixed(1) && mixed(2) && mixed(3) && mixed(4 * finished)));
        }
        if (child < 0 || waitpid(child, &status, 0) < 0) status = -1;
    }
    stop = 1;
    for (int i = 0; i < 3; i++) pthread_join(threads[i], NULL);
    EQUAL(finished, 1000), EQUAL(wrong, 0);
}

int main(int count, char **words) {
    pcre_malloc = take_classic, pcre_free = keep_classic;
    if (count == 2 && !strcmp(words[1], "pools")) pools();
    if (count == 2 && !strcmp(words[1], "forks")) forks();
    return report() || !checks;
}
