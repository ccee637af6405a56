#include "tollsweep/cluster/transport.hpp"

#include <unistd.h>

#include <algorithm>
#include <boost/mpi/communicator.hpp>
#include <boost/mpi/environment.hpp>
#include <list>
#include <numeric>
#include <utility>

#include "tollsweep/base/stopwatch.hpp"
#include "tollsweep/base/ticker.hpp"

namespace tollsweep {
namespace {

namespace mpi = boost::mpi;

constexpr double kLongestGap = 0.25;  // The most silence that one call to `receive` can add.
constexpr double kFinalizeSeconds = 10;

// MPI counts a message's bytes in an int, so a long one goes in pieces.
constexpr std::size_t kPieceBytes = 4 << 20;

struct Transfer {
  Message message;  // Its source is the peer, whichever way it goes.
  MPI_Request request = MPI_REQUEST_NULL;
  bool arrived = false;
  std::shared_ptr<const std::string> outgoing = {};
  // Of one that is known to be coming, until it is asked for.
  MPI_Message matched = MPI_MESSAGE_NULL;
  int length = 0;
};

struct Peer {
  std::string pieces;  // Of its next message.
  double heard_at = 0;
  bool forgotten = false;
  bool failed = false;
  bool broken = false;  // Whether part of a message of its was dropped.
};

}  // namespace

struct Transport::State {
  // Some transports, such as UCX, report a dead peer as an error. Returns whether `status` is none.
  bool reached(int peer, int status) {
    if (status != MPI_SUCCESS) peers.at(peer).failed = true;
    return status == MPI_SUCCESS;
  }

  void post(int to, MessageKind kind, const std::shared_ptr<const std::string>& bytes) {
    for (std::string_view rest = *bytes;; rest.remove_prefix(kPieceBytes)) {
      const bool last = rest.size() <= kPieceBytes;
      Transfer transfer{.message = {to, last ? kind : MessageKind::kPiece, {}}, .outgoing = bytes};
      const auto length = static_cast<int>(std::min(rest.size(), kPieceBytes));
      if (!reached(to,
                   MPI_Isend(rest.data(), length, MPI_CHAR, to,
                             static_cast<int>(transfer.message.kind), world, &transfer.request)))
        return;
      sending.push_back(std::move(transfer));
      if (last) return;
    }
  }

  // Whether it has arrived. That of a failed peer never does, and waits to be forgotten.
  bool test(Transfer& transfer) {
    const int peer = transfer.message.source;
    if (transfer.arrived || peers[peer].failed || transfer.matched != MPI_MESSAGE_NULL)
      return transfer.arrived;
    int done = 0;
    return transfer.arrived =
               reached(peer, MPI_Test(&transfer.request, &done, MPI_STATUS_IGNORE)) && done != 0;
  }

  void complete_sends() {
    sending.remove_if([&](Transfer& transfer) { return test(transfer); });
  }

  void beat() {
    const std::scoped_lock lock(mutex);
    for (int peer = 0; peer < std::ssize(peers); ++peer) {
      if (peer != rank && !peers[peer].forgotten && !peers[peer].failed) {
        post(peer, MessageKind::kHeartbeat, std::make_shared<std::string>());
      }
    }
    complete_sends();
  }

  // The first probe may only move a message into view. One that fails names no peer, so the dead
  // one's silence must give it away.
  void match_messages() {
    for (int misses = 0; misses < 2;) {
      int found = 0;
      MPI_Status status{};
      Transfer transfer{};
      if (MPI_Improbe(MPI_ANY_SOURCE, MPI_ANY_TAG, world, &found, &transfer.matched, &status) !=
              MPI_SUCCESS ||
          found == 0) {
        ++misses;
        continue;
      }
      MPI_Get_count(&status, MPI_CHAR, &transfer.length);
      transfer.message = {status.MPI_SOURCE, static_cast<MessageKind>(status.MPI_TAG), {}};
      Peer& peer = peers.at(status.MPI_SOURCE);
      peer.heard_at = clock;
      // What is left of a long message from a peer that was given up is of no use.
      peer.broken = peer.broken || (peer.forgotten && transfer.message.kind == MessageKind::kPiece);
      (peer.broken && transfer.length > 0 ? abandoned : receiving).push_back(std::move(transfer));
    }
  }

  void begin_receives() {
    match_messages();
    for (Transfer& transfer : receiving) {
      const int source = transfer.message.source;
      if (transfer.matched == MPI_MESSAGE_NULL || peers[source].failed) continue;
      if (transfer.message.kind == MessageKind::kPiece) {
        if (long_source.value_or(source) != source) continue;
        long_source = source;
      }
      std::string& bytes = transfer.message.bytes;
      bytes.resize(transfer.length);
      reached(source, MPI_Imrecv(bytes.data(), transfer.length, MPI_CHAR, &transfer.matched,
                                 &transfer.request));
    }
  }

  std::optional<Message> take_arrival() {
    std::vector<int> held_up;
    for (auto next = receiving.begin(); next != receiving.end();) {
      const auto transfer = next++;
      const int source = transfer->message.source;
      if (!test(*transfer)) held_up.push_back(source);
      if (std::ranges::count(held_up, source) > 0) continue;
      Message message = std::move(transfer->message);
      receiving.erase(transfer);
      if (message.kind == MessageKind::kHeartbeat) continue;
      std::string& pieces = peers[source].pieces;
      if (message.kind == MessageKind::kPiece) {
        pieces += message.bytes;
        continue;
      }
      if (!pieces.empty()) {
        message.bytes = std::move(pieces += message.bytes);
        pieces = std::string();
        long_source.reset();
      }
      return message;
    }
    return std::nullopt;
  }

  std::optional<mpi::environment> environment{std::in_place, mpi::threading::serialized, false};
  mpi::communicator world;
  int rank = world.rank();
  int size = world.size();
  double timeout = 0;
  mutable std::mutex mutex;
  std::vector<Peer> peers = std::vector<Peer>(rank == 0 ? size : 1);
  std::list<Transfer> sending;
  std::list<Transfer> receiving;
  std::list<Transfer> abandoned;   // MPI may still use their buffers.
  std::optional<int> long_source;  // The one whose pieces are being taken.
  double clock = 0;
  Stopwatch since_receive;
  std::jthread heartbeat;
};

Transport::Transport(double timeout) {
  // Without this, Open MPI's last barrier can wait for ever on a rank that has died.
  setenv("OMPI_MCA_async_mpi_finalize", "1", 0);
  state_ = std::make_unique<State>();
  if (mpi::environment::thread_level() < mpi::threading::serialized) {
    throw std::runtime_error("this MPI lacks MPI_THREAD_SERIALIZED, which tollsweep needs");
  }
  state_->timeout = timeout;
  state_->heartbeat =
      start_ticker(std::min(timeout / 5, 5.0), [state = state_.get()] { state->beat(); });
}

Transport::~Transport() = default;

int Transport::rank() const { return state_->rank; }
int Transport::size() const { return state_->size; }

std::vector<std::string> Transport::meet(const std::string& own) {
  const std::scoped_lock lock(state_->mutex);
  const auto length = static_cast<int>(own.size());
  std::vector<int> lengths(rank() == 0 ? size() : 0);
  int status = MPI_Gather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, 0, state_->world);
  std::vector<int> starts(lengths.size() + 1);
  std::partial_sum(lengths.begin(), lengths.end(), starts.begin() + 1);
  std::string bytes(starts.back(), '\0');
  if (status == MPI_SUCCESS) {
    status = MPI_Gatherv(own.data(), length, MPI_CHAR, bytes.data(), lengths.data(), starts.data(),
                         MPI_CHAR, 0, state_->world);
  }
  if (status != MPI_SUCCESS) throw std::runtime_error("the ranks could not reach one another");
  std::vector<std::string> all(lengths.size());
  for (std::size_t peer = 0; peer < all.size(); ++peer)
    all[peer] = bytes.substr(starts[peer], lengths[peer]);
  return all;
}

void Transport::send(int to, MessageKind kind, std::string bytes) {
  send(to, kind, std::make_shared<const std::string>(std::move(bytes)));
}

void Transport::send(int to, MessageKind kind, const std::shared_ptr<const std::string>& bytes) {
  const std::scoped_lock lock(state_->mutex);
  state_->post(to, kind, bytes);
}

std::optional<Message> Transport::receive() {
  const std::scoped_lock lock(state_->mutex);
  state_->clock += std::min(state_->since_receive.seconds(), kLongestGap);
  state_->since_receive.restart();
  if (auto message = state_->take_arrival()) return message;
  state_->complete_sends();
  state_->begin_receives();
  return state_->take_arrival();
}

bool Transport::timed_out(int peer) const {
  const std::scoped_lock lock(state_->mutex);
  return state_->peers[peer].failed ||
         state_->clock - state_->peers[peer].heard_at > state_->timeout;
}

void Transport::forget(int peer) {
  const std::scoped_lock lock(state_->mutex);
  state_->peers[peer].forgotten = true;
  state_->peers[peer].broken =
      !std::exchange(state_->peers[peer].pieces, {}).empty() ||
      std::ranges::any_of(state_->receiving, [&](const Transfer& transfer) {
        return transfer.message.source == peer && transfer.message.kind == MessageKind::kPiece;
      });
  if (state_->long_source == peer) state_->long_source.reset();
  for (std::list<Transfer>* list : {&state_->sending, &state_->receiving}) {
    for (auto next = list->begin(); next != list->end();) {
      const auto transfer = next++;
      if (transfer->message.source == peer) {
        state_->abandoned.splice(state_->abandoned.end(), *list, transfer);
      }
    }
  }
}

bool Transport::transferring() const {
  const std::scoped_lock lock(state_->mutex);
  const auto live = [&](const Transfer& transfer) {
    return !state_->peers[transfer.message.source].forgotten;
  };
  return std::ranges::any_of(state_->sending, live) || std::ranges::any_of(state_->receiving, live);
}

void Transport::finalize(int status) {
  state_->heartbeat = {};
  const std::jthread watchdog = start_ticker(kFinalizeSeconds, [status] { _exit(status); });
  state_->environment.reset();
}

void Transport::abort(int status) {
  state_->heartbeat = {};
  const std::jthread watchdog = start_ticker(kFinalizeSeconds, [status] { _exit(status); });
  mpi::environment::abort(status);
  _exit(status);
}

}  // namespace tollsweep
