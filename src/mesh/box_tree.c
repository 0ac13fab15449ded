// The tree is complete: node n has the children 2n and 2n + 1, and leaf l of L holds the items from
// l * count / L on.
#include "mesh/box_tree.h"

#include "base/memory.h"
#include "base/runtime.h"

#include <stdint.h>

enum { LEAF_SIZE = 6 };

struct BoxTree {
  int count, leaves;
  int *items;
  Box *boxes; // [2 * leaves], from 1
};

typedef struct {
  double centre[3];
  int item;
} Entry;

Box box_padded(Box box, real share) {
  for (int i = 0; i < 3; i++) {
    real margin = share * (box.high[i] - box.low[i]) + 2 * box_rounding(&box, i);
    box.low[i] -= margin;
    box.high[i] += margin;
  }
  return box;
}

static int first_of(const BoxTree *tree, int leaf) {
  return (int)((int64_t)leaf * tree->count / tree->leaves);
}

static int widest_axis(const Entry *entries, int begin, int end) {
  int widest = 0;
  double extents[3];
  for (int i = 0; i < 3; i++) {
    double low = entries[begin].centre[i], high = low;
    for (int e = begin; e < end; e++) {
      low = entries[e].centre[i] < low ? entries[e].centre[i] : low;
      high = entries[e].centre[i] > high ? entries[e].centre[i] : high;
    }
    extents[i] = high - low;
    if (extents[i] > extents[widest])
      widest = i;
  }
  return widest;
}

// Hoare's selection: afterwards no entry before `middle` is above one from there on.
static void select_middle(Entry *entries, int begin, int end, int middle, int axis) {
  uint32_t random = 1;
  for (int low = begin, high = end - 1; low < high;) {
    random = random * 1664525 + 1013904223;
    double pivot =
        entries[low + (int)((uint64_t)random * (uint64_t)(high - low) >> 32)].centre[axis];
    int i = low, j = high;
    while (i <= j) {
      while (entries[i].centre[axis] < pivot)
        i++;
      while (entries[j].centre[axis] > pivot)
        j--;
      if (i <= j) {
        Entry entry = entries[i];
        entries[i++] = entries[j];
        entries[j--] = entry;
      }
    }
    if (middle > j)
      low = i;
    if (middle < i)
      high = j;
  }
}

static bool sort_entries(const BoxTree *tree, Entry *entries, Error *error) {
  for (int span = tree->leaves; span > 1; span /= 2) {
    for (int leaf = 0; leaf < tree->leaves; leaf += span) {
      int begin = first_of(tree, leaf), end = first_of(tree, leaf + span);
      select_middle(entries, begin, end, first_of(tree, leaf + span / 2),
                    widest_axis(entries, begin, end));
    }
    if (!keep_going(error))
      return false;
  }
  return true;
}

static Box box_union(Box a, Box b) {
  for (int i = 0; i < 3; i++) {
    a.low[i] = real_min(a.low[i], b.low[i]);
    a.high[i] = real_max(a.high[i], b.high[i]);
  }
  return a;
}

static void fill_boxes(BoxTree *tree, const Entry *entries, Box (*box_of)(const void *, int),
                       const void *context) {
  for (int leaf = 0; leaf < tree->leaves; leaf++) {
    Box *box = &tree->boxes[tree->leaves + leaf];
    for (int begin = first_of(tree, leaf), e = begin; e < first_of(tree, leaf + 1); e++) {
      tree->items[e] = entries[e].item;
      Box own = box_of(context, entries[e].item);
      *box = e == begin ? own : box_union(*box, own);
    }
  }
  for (size_t node = (size_t)tree->leaves - 1; node > 0; node--)
    tree->boxes[node] = box_union(tree->boxes[2 * node], tree->boxes[2 * node + 1]);
}

BoxTree *box_tree_new(int count, Box (*box_of)(const void *context, int item), const void *context,
                      Error *error) {
  BoxTree *tree = ALLOCATE(BoxTree, 1, error);
  if (!tree)
    return NULL;
  tree->count = count;
  for (tree->leaves = 1; tree->leaves < count / LEAF_SIZE;)
    tree->leaves *= 2;
  tree->items = ALLOCATE(int, count, error);
  tree->boxes = ALLOCATE(Box, 2 * tree->leaves, error);
  Entry *entries = ALLOCATE(Entry, count, error);
  bool done = tree->items && tree->boxes && entries;
  for (int item = 0; item < count && done; item++) {
    Box box = box_of(context, item);
    entries[item].item = item;
    for (int i = 0; i < 3; i++)
      entries[item].centre[i] = (double)(box.low[i] / 2 + box.high[i] / 2);
  }
  done = done && sort_entries(tree, entries, error);
  if (done)
    fill_boxes(tree, entries, box_of, context);
  else
    box_tree_free(tree);
  deallocate(entries);
  return done ? tree : NULL;
}

void box_tree_free(BoxTree *tree) {
  if (!tree)
    return;
  deallocate(tree->items);
  deallocate(tree->boxes);
  deallocate(tree);
}

bool box_tree_search(const BoxTree *tree, const real x[3], bool (*accept)(void *context, int item),
                     void *context) {
  int pending[64] = {1}, count = 1;
  while (count > 0) {
    int node = pending[--count];
    if (!box_holds(&tree->boxes[node], x))
      continue;
    if (node < tree->leaves) {
      pending[count++] = 2 * node + 1;
      pending[count++] = 2 * node;
      continue;
    }
    int leaf = node - tree->leaves;
    for (int e = first_of(tree, leaf), end = first_of(tree, leaf + 1); e < end; e++)
      if (accept(context, tree->items[e]))
        return true;
  }
  return false;
}
