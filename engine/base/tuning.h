// The numbers that are policy: any positive value gives right answers, and these were measured to
// give fast ones. Numbers that belong to a format or to one loop, such as how far ahead it
// prefetches, stand where they are used. The shares of the memory budget are in engine/db/budget.h.

#ifndef ROCKHOP_ENGINE_BASE_TUNING_H_
#define ROCKHOP_ENGINE_BASE_TUNING_H_

#include <chrono>
#include <cstdint>

#include "engine/base/memory/memory.h"

namespace rockhop {

struct Tuning {
  struct Search {
    // Reading a row costs about as much as expanding a vertex. On social graphs it seldom prunes,
    // but their searches are short. So a BFS prunes if it has so many levels to go, or once it has
    // expanded so many vertices.
    uint64_t prune_levels = 7;
    uint64_t prune_after = 48;
    // Up to this depth, it gives a frontier up if, after so many rows, it has dropped fewer than
    // one in so many.
    uint64_t prune_trial_depth = 4;
    uint64_t prune_trial_rows = 16;
    uint64_t least_drop_ratio = 4;
    // Rows that are not cached pay only where they cut off nearly all of a search: in a core with a
    // landmark for so many vertices, and beyond this distance, as across a road network.
    uint64_t core_vertices_per_landmark = 8192;
    uint64_t deep_search = 48;
    // Frontiers up to this size have their edges counted. The others are estimated.
    size_t counted_frontier = 16;
    // A read from the store costs as much as expanding so many cached lists.
    size_t lists_per_read = 32;
    // A* reads a row for each vertex reached. It starts after so many steps of Dijkstra, and early
    // where vertices have fewer edges than this.
    uint64_t guide_after = 2048;
    uint64_t guide_sparse_after = 32;
    uint64_t sparse_degree = 6;
    // Up to this distance, all shortest paths are found as fast without the core.
    uint64_t whole_graph_distance = 3;
    // Reading the row of a target of `nearest` costs as much as so many edges.
    uint64_t arcs_per_target = 16;
    // In a search of a hierarchy's core, testing a row costs as much as so many arcs.
    uint64_t arcs_per_row = 16;
    // Exact bounds for a route cost two searches of the core, which is about a step of Dijkstra for
    // every so many of its vertices.
    uint64_t core_vertices_per_step = 4;
    // One search of the whole graph serves a source whose targets are one in so many of its arcs.
    uint64_t arcs_per_dense_target = 32;
  } search;

  struct Plan {
    // The paper's number, for landmarks by degree.
    size_t by_degree = 20;
    size_t by_coverage = 64;
    // Searches grow with the core, and so does what each landmark saves them. But in a huge core
    // even the most landmarks are too far apart to prune, and their rows too many to cache.
    uint64_t small_core = 16384;
    uint64_t large_core = 524288;
    uint64_t huge_core = 8388608;
    // The rows of a hierarchy may take one in so many bytes of the budget.
    uint64_t row_share = 2;
    // Where its rows cannot prune, more landmarks than this make changes slower and searches no
    // faster.
    size_t without_pruning = 16;
    // Searches are expensive if they expand so many vertices, and one in so many of the graph's.
    uint64_t expensive_search = 400;
    uint64_t expensive_share = 1000;
    // From this mean depth on, searches depend on lower bounds, which landmarks on the rim give.
    uint64_t deep = 50;
    // From this depth on a distance takes four bytes, and fewer landmarks pay.
    uint64_t very_deep = 16384;
    size_t very_deep_count = 16;
    // Testing a vertex for dominance takes time with its edges, and with the candidates tried.
    uint64_t most_dominated_edges = 262144;
    size_t dominator_candidates = 300;
  } plan;

  struct Contraction {
    // A smaller graph is searched about as fast as it is climbed.
    uint64_t least_vertices = 8192;
    // Without dominated vertices, a graph has small cuts only if its vertices are so many hops
    // apart.
    uint64_t least_mean_hops = 16;
    // Only vertices up to this degree are contracted. More arcs make climbs slow, and past a
    // crawl's limit they make its hubs' lists long.
    uint32_t degree_with_hubs = 16;
    uint32_t degree_without_hubs = 64;
    // Each end of a query reads the rows of dozens of seeds there.
    size_t landmarks_without_hubs = 32;
    // So many vertices stay in the core at least, beside the landmarks.
    uint64_t least_core = 64;
    // Without hubs, so does one in so many nodes. Climbing those would cost more than searching
    // them.
    uint64_t most_nodes_per_core_vertex = 100;
    // A hierarchy is kept if its core has one in so many of the vertices at most, and no more arcs
    // than the graph.
    uint64_t vertices_per_core_vertex = 4;
    // A commit builds it afresh once changes have made it so many times as large, plus these arcs.
    uint64_t worn_out_growth = 3;
    uint64_t worn_out_arcs = 65536;
    // For tests: every graph that may have a core gets a hierarchy.
    bool forced = false;
  } contraction;

  struct Commit {
    // A batch smaller than this is always repaired incrementally.
    uint64_t large_batch = 1024;
    // Labelling from scratch costs about as much as repairing one change for every so many edges,
    // or as repairing every vertex so many times.
    uint64_t edges_per_change = 8;
    uint64_t repairs_per_vertex = 16;
    // A query that comes may wait until so much has been copied, which takes a few milliseconds.
    size_t most_bytes_in_place = 32 * kMiB;
    // After a commit that took longer, live readers get a checkpoint. Their queries would otherwise
    // wait while they repeat the repair.
    std::chrono::milliseconds slow{100};
  } commit;

  struct Upkeep {
    // A checkpoint is due when one in so many bytes of the cache is dirty.
    size_t dirty_share = 2;
    // What a replay pays for a page that the live commit found in the cache.
    std::chrono::microseconds cold_page{8};
    // A reader replays so many commits at most to keep its cache, when a checkpoint has them.
    uint64_t most_commits_for_cache = 4096;
    // A commit waits for a checkpoint that is so many times overdue.
    uint32_t overdue = 3;
    // Up to this size, a commit chooses landmarks afresh by itself, which takes a few milliseconds.
    uint64_t small_graph = 16384;
    // It does not for a smaller graph, or because a smaller core has doubled.
    uint64_t least_size = 64;
    uint64_t least_core_edges = 256;
    // A step is the work of expanding or pruning a vertex, and about what a rebuild takes for an
    // edge. A rebuild takes so many more for its files.
    uint64_t fixed_rebuild_steps = 200'000;
    // A change also stands for the queries of other processes, which the writer cannot count.
    uint64_t steps_per_change = 4;
    // Closing finishes a rebuild of up to so many steps, which is about a second.
    uint64_t rebuild_steps_at_close = 4'000'000;
    // Commits wait while a rebuild replays its last ones, once those take no longer than this.
    std::chrono::milliseconds last_replay{2};
    // So often a rebuild compares the new commits with those that it has replayed. Above the first
    // share it slows commits down, and below the second it lets them speed up again.
    std::chrono::milliseconds pace_every{50};
    uint64_t hurried_percent = 75;
    uint64_t easy_percent = 50;
    // A commit then pauses for up to so many times its own time.
    int most_slowdown = 64;
  } upkeep;

  struct Store {
    // A checkpoint merges a column family whose upper files have one in so many of the bytes below
    // them. So each byte of a checkpoint pays for rewriting three at most.
    uint64_t merged_share = 2;
    // Fewer bytes than this are not worth the syncs of a merge.
    uint64_t least_merged_bytes = 256 * kKiB;
  } store;
};

// Only tests change it, while no index is open.
inline constinit Tuning tuning;

}  // namespace rockhop

#endif  // ROCKHOP_ENGINE_BASE_TUNING_H_
