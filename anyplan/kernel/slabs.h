/* Memory from the operating system, in the sizes that memory.pyx asks for.
 *
 * It is mapped rather than malloc'd, so that what a search frees leaves the process.
 * Only the first few kilobytes are malloc'd, so that a search that holds little shares its pages with others.
 * A few slabs and blocks are cached, because a short search would spend its time on page faults.
 */
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#define SMALL_SLAB ((size_t)128 << 10)
#define LARGE_SLAB ((size_t)1 << 20)
/* Half of the address space, so that neither doubling a block nor adding to its size can wrap. */
#define LARGEST_BLOCK ((size_t)PTRDIFF_MAX)

#ifdef __SANITIZE_ADDRESS__
/* One malloc for each block, so that the sanitizer sees every overrun. */
#define LARGEST_SHARED_BLOCK ((size_t)0)
static void *map_region(size_t size) { return calloc(size, 1); }
static void unmap_region(void *start, size_t size) { free(start); }
#else
#define LARGEST_SHARED_BLOCK ((size_t)64 << 10)
/* Asked for and given back, so that a search runs out of address space before Python does. */
#define HEADROOM ((size_t)32 << 20)

/* No huge pages: in a virtual machine, the first touch of one can take several milliseconds. */
static void *map_region(size_t size) {
    size_t spare = size >= LARGE_SLAB ? HEADROOM : 0;
    char *mapped = mmap(NULL, size + spare, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED) return NULL;
    if (spare) munmap(mapped, spare); /* the top is kept, as it adjoins the previous slab */
#ifdef MADV_NOHUGEPAGE
    madvise(mapped + spare, size, MADV_NOHUGEPAGE);
#endif
    return mapped + spare;
}

static void unmap_region(void *start, size_t size) { munmap(start, size); }
#endif

typedef struct { int count, room; void *slabs[48]; } SlabCache;
static SlabCache small_slabs = {0, 48}, large_slabs = {0, 4};
static pthread_mutex_t cache_lock = PTHREAD_MUTEX_INITIALIZER;

static void *take_slab(size_t size) {
    if (size < SMALL_SLAB) return malloc(size);
    SlabCache *cache = size == LARGE_SLAB ? &large_slabs : &small_slabs;
    void *slab = NULL;
    /* Never wait: the holder may be a thread of low priority, or one lost in a fork. */
    if (pthread_mutex_trylock(&cache_lock) == 0) {
        if (cache->count) slab = cache->slabs[--cache->count];
        pthread_mutex_unlock(&cache_lock);
    }
    return slab ? slab : map_region(size);
}

static void give_slab(void *slab, size_t size) {
    if (size < SMALL_SLAB) {
        free(slab);
        return;
    }
    SlabCache *cache = size == LARGE_SLAB ? &large_slabs : &small_slabs;
    if (pthread_mutex_trylock(&cache_lock) == 0) {
        if (cache->count < cache->room) {
            cache->slabs[cache->count++] = slab;
            slab = NULL;
        }
        pthread_mutex_unlock(&cache_lock);
    }
    if (slab) unmap_region(slab, size);
}

/* Once glibc has freed a long plan, it would serve later ones from heaps that never shrink. */
static void return_large_blocks_at_once(void) {
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 256 << 10);
    mallopt(M_TRIM_THRESHOLD, 2 << 20);
#endif
}

/* So that the first searches find their pages mapped already. */
static void fill_slab_cache(void) {
    for (int count = 0; count < small_slabs.room + large_slabs.room; count++) {
        size_t size = count < small_slabs.room ? SMALL_SLAB : LARGE_SLAB;
        void *slab = map_region(size);
        if (slab) give_slab(memset(slab, 0, size), size);
    }
}

/* Blocks too large for a slab, oldest first. Like problems ask for like sizes, and clearing a
 * page takes a twentieth of the time that a fault on a new one does. */
#define LARGEST_CACHED_BLOCK (LARGEST_SHARED_BLOCK * 32)
#define BLOCK_CACHE_BYTES ((size_t)6 << 20)
typedef struct { void *start; size_t size; } Block;
static Block blocks[BLOCK_CACHE_BYTES >> 16];
static size_t block_count, block_bytes;

static Block remove_block(size_t index) {
    Block block = blocks[index];
    memmove(blocks + index, blocks + index + 1, (--block_count - index) * sizeof(Block));
    block_bytes -= block.size;
    return block;
}

/* Zeroed. The size is a multiple of 64 KiB. */
static void *take_block(size_t size) {
    void *start = NULL;
    if (size <= LARGEST_CACHED_BLOCK && pthread_mutex_trylock(&cache_lock) == 0) {
        for (size_t index = block_count; index > 0 && !start; index--)
            if (blocks[index - 1].size == size) start = remove_block(index - 1).start;
        pthread_mutex_unlock(&cache_lock);
    }
    return start ? memset(start, 0, size) : map_region(size);
}

static void give_block(void *start, size_t size) {
    Block spare = {start, size};
    /* Until this block is in the cache: each turn either puts it there or unmaps the oldest. */
    while (size <= LARGEST_CACHED_BLOCK && pthread_mutex_trylock(&cache_lock) == 0) {
        if (block_bytes + size <= BLOCK_CACHE_BYTES) {
            blocks[block_count++] = spare;
            block_bytes += size;
            pthread_mutex_unlock(&cache_lock);
            return;
        }
        Block oldest = remove_block(0);
        pthread_mutex_unlock(&cache_lock);
        unmap_region(oldest.start, oldest.size);
    }
    unmap_region(start, size);
}
