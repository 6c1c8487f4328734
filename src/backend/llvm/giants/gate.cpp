// Measures functions, and keeps from the giant ones the passes that `mod.rs` does not choose for them.

#include "llvm/ADT/DepthFirstIterator.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Analysis/CFG.h"
#include "llvm/CodeGen/LiveInterval.h"
#include "llvm/CodeGen/MachineCycleAnalysis.h"
#include "llvm/CodeGen/TargetInstrInfo.h"
#include "llvm/CodeGen/TargetSubtargetInfo.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/OptBisect.h"
#include "llvm/IR/PassInstrumentation.h"
#include "llvm/InitializePasses.h"
#include "llvm/PassInfo.h"
#include "llvm/PassRegistry.h"

#include <mutex>

using namespace llvm;

namespace kilncc {

struct Extent {
  size_t operations, branches, longestRun, widestFan, loops, depth;
};

extern "C" bool kilncc_is_giant(const Extent *extent);
extern "C" bool kilncc_is_near_limits(const Extent *extent);
extern "C" bool kilncc_optimizer_pass_suits(const char *pass, size_t length, const Extent *extent);
extern "C" bool kilncc_generator_pass_suits(const char *pass, size_t length);

// What goes away once variables are in registers is left out, so that the answer is much the same before and after.
static bool isOperation(const Instruction &instruction) {
  return !isa<AllocaInst, PHINode, BranchInst, LifetimeIntrinsic>(instruction) &&
         !isa_and_nonnull<AllocaInst>(getLoadStorePointerOperand(&instruction));
}

static const BasicBlock *continuation(const BasicBlock *block) {
  const BasicBlock *next = block->getSingleSuccessor();
  return next && next->getSinglePredecessor() ? next : nullptr;
}

static size_t countLoops(const Function &function) {
  SmallVector<std::pair<const BasicBlock *, const BasicBlock *>> backEdges;
  FindFunctionBackedges(function, backEdges);
  return SmallPtrSet<const BasicBlock *, 16>(from_range, make_second_range(backEdges)).size();
}

// The most branches that lie on every way to one block.
static size_t findDepth(const Function &function) {
  DominatorTree tree(const_cast<Function &>(function));
  SmallVector<size_t> depths;
  size_t deepest = 0;
  for (const DomTreeNode *node : depth_first(tree.getRootNode())) {
    depths.resize(node->getLevel());
    depths.push_back((depths.empty() ? 0 : depths.back()) + (succ_size(node->getBlock()) > 1));
    deepest = std::max(deepest, depths.back());
  }
  return deepest;
}

static Extent measure(const Function &function) {
  Extent extent{};
  for (const BasicBlock &first : function) {
    if (const BasicBlock *before = first.getSinglePredecessor(); before && before->getSingleSuccessor())
      continue;
    size_t run = 0;
    for (const BasicBlock *block = &first; block; block = continuation(block)) {
      run += count_if(*block, isOperation);
      size_t ways = succ_size(block);
      extent.branches += ways ? ways - 1 : 0;
      extent.widestFan = std::max({extent.widestFan, ways, size_t(pred_size(block))});
    }
    extent.operations += run;
    extent.longestRun = std::max(extent.longestRun, run);
  }
  // The rest is costlier to find, and is no more than the number of branches, so it seldom could decide.
  auto couldDecide = [&](size_t Extent::*figure) {
    Extent worst = extent;
    worst.*figure = extent.branches;
    return !kilncc_is_giant(&extent) && kilncc_is_giant(&worst);
  };
  if (couldDecide(&Extent::loops))
    extent.loops = countLoops(function);
  if (couldDecide(&Extent::depth))
    extent.depth = findDepth(function);
  return extent;
}

// Asked before each pass of the optimizer. A function grows much only by inlining, which is not a function's pass, so
// one that is no giant is measured once for each series of passes. A giant near the limits may shrink below them at any
// step.
struct OptimizerGate {
  const Function *measured = nullptr;
  Extent extent{};
  bool isGiant = false;

  bool operator()(StringRef pass, const Any &unit) {
    // A loop's passes rely on the function's passes that came just before, so both must get the same answer.
    if (any_cast<const Loop *>(&unit))
      return !isGiant;
    auto *function = any_cast<const Function *>(&unit);
    if (!function)
      return measured = nullptr, true;
    if (measured != *function)
      measured = *function, extent = measure(**function), isGiant = kilncc_is_giant(&extent);
    if (!kilncc_optimizer_pass_suits(pass.data(), pass.size(), &extent))
      return false;
    if (isGiant && kilncc_is_near_limits(&extent))
      measured = nullptr;
    return true;
  }
};

// The code generator takes one function through all its passes, and names it only in words.
struct GeneratorGate : OptPassGate {
  StringSet<> giants;
  mutable bool isInGiant = false;

  bool isEnabled() const override { return true; }

  bool shouldRunPass(StringRef pass, StringRef unit) const override {
    if (unit.consume_front("function ("))
      isInGiant = giants.contains(unit.drop_back());
    return !isInGiant || kilncc_generator_pass_suits(pass.data(), pass.size());
  }
};

static bool isSpared(const MachineFunction &function, StringRef pass) {
  const OptPassGate &gate = function.getFunction().getContext().getOptPassGate();
  return gate.isEnabled() && !gate.shouldRunPass(pass, ("function (" + function.getName() + ")").str());
}

// The instruction selector follows each conditional branch with a jump, even one to the next block. This drops those
// jumps where the branch folder, which otherwise would, is skipped.
struct FallThroughPass : MachineFunctionPass {
  static inline char ID;

  FallThroughPass() : MachineFunctionPass(ID) {}

  StringRef getPassName() const override { return "Fall through in giant functions"; }

  bool runOnMachineFunction(MachineFunction &function) override {
    if (!isSpared(function, "branch-folder"))
      return false;
    const TargetInstrInfo &instructions = *function.getSubtarget().getInstrInfo();
    for (MachineBasicBlock &block : function) {
      MachineBasicBlock *taken = nullptr, *otherwise = nullptr;
      SmallVector<MachineOperand, 4> condition;
      bool isUnderstood = !instructions.analyzeBranch(block, taken, otherwise, condition);
      if (isUnderstood && otherwise && otherwise != taken)
        block.updateTerminator(block.getNextNode());
    }
    return true;
  }
};

Pass *createFallThroughPass() { return new FallThroughPass; }

// An analysis runs even if the pass that asks for it is skipped. This one serves only to sink instructions, and is
// quadratic where cycles have many entries, as those of a state machine do.
struct SparingCycleAnalysis : MachineCycleInfoWrapperPass {
  bool runOnMachineFunction(MachineFunction &function) override {
    if (!isSpared(function, "machine-sink"))
      return MachineCycleInfoWrapperPass::runOnMachineFunction(function);
    return getCycleInfo().clear(), false;
  }

  static void standIn() {
    PassRegistry &registry = *PassRegistry::getPassRegistry();
    initializeMachineCycleInfoWrapperPassPass(registry);
    const_cast<PassInfo *>(registry.getPassInfo(&ID))->setNormalCtor([]() -> Pass * { return new SparingCycleAnalysis; });
  }
};

void spareGiants(PassInstrumentationCallbacks &callbacks) {
  callbacks.registerShouldRunOptionalPassCallback(OptimizerGate());
}

} // namespace kilncc

using namespace kilncc;

extern "C" {

Extent kilncc_measure(const Function *function) { return measure(*function); }

// Holds for code that this thread generates in the functions' context, until the next call.
void kilncc_spare_in_generator(Function *const *giants, size_t count) {
  static thread_local GeneratorGate gate;
  static std::once_flag once;
  std::call_once(once, SparingCycleAnalysis::standIn);
  gate = {};
  for (Function *giant : ArrayRef(giants, count)) {
    gate.giants.insert(giant->getName());
    giant->getContext().setOptPassGate(gate);
  }
}

// Cuts each block of more than twice `length` instructions into pieces of about that many. Working from the end moves
// each instruction once, and leaves a tail call with its return. An `alloca` outside the entry block would be dynamic.
void kilncc_cut_blocks(Function *function, size_t length) {
  for (BasicBlock &block : make_early_inc_range(*function)) {
    for (size_t left = block.size(); left > 2 * length; left -= length) {
      auto cut = block.end();
      auto isMovable = [](Instruction &instruction) {
        auto *local = dyn_cast<AllocaInst>(&instruction);
        return !isa<PHINode>(instruction) && !instruction.isEHPad() && !(local && local->isStaticAlloca());
      };
      size_t moved = 0;
      while (moved < length && isMovable(*--cut))
        moved++;
      if (moved < length)
        break;
      block.splitBasicBlock(cut);
    }
  }
}

// Makes a variable last as long as its function, unless it has more than `mostBytes`.
void kilncc_drop_lifetime(AllocaInst *variable, uint64_t mostBytes) {
  auto size = variable->getAllocationSize(variable->getDataLayout());
  if (!size || size->getKnownMinValue() > mostBytes)
    return;
  for (User *user : make_early_inc_range(variable->users()))
    if (auto *marker = dyn_cast<LifetimeIntrinsic>(user))
      marker->eraseFromParent();
}

// Leaves the variables past the first `most` with no known value.
void kilncc_limit_tracked_variables(Function *function, size_t most) {
  SmallPtrSet<const DILocalVariable *, 16> tracked;
  for (Instruction &instruction : instructions(function)) {
    for (DbgVariableRecord &record : make_early_inc_range(filterDbgVars(instruction.getDbgRecordRange()))) {
      if (record.isDbgDeclare())
        continue;
      if (tracked.size() < most)
        tracked.insert(record.getVariable());
      else if (!tracked.contains(record.getVariable()))
        record.eraseFromParent();
    }
  }
}

// `build.rs` has the linker put this in the place of `LiveRange::isLiveAtIndexes`. LLVM's own reads the sorted places
// from the first on, and the register allocator passes it all of a function's calls for each short-lived value.
bool __wrap__ZNK4llvm9LiveRange15isLiveAtIndexesENS_8ArrayRefINS_9SlotIndexEEE(const LiveRange *range,
                                                                               ArrayRef<SlotIndex> places) {
  for (auto segment = range->begin(); segment != range->end(); segment = range->find(places.front())) {
    places = {lower_bound(places, segment->start), places.end()};
    if (places.empty())
      return false;
    if (places.front() < segment->end)
      return true;
  }
  return false;
}

} // extern "C"
