/* Memory from the operating system, in the sizes that memory.pyx asks for.
 *
 * It is mapped rather than malloc'd, so that what a search frees leaves the process.
 * A few slabs are cached, because a short search would spend its time on page faults.
 */
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>

#define SMALL_SLAB ((size_t)128 << 10)
#define LARGE_SLAB ((size_t)1 << 20)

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
