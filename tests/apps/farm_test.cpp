// With stand-ins that answer as Slurm's manual says. tests/farm has the real one.
#include "tests/support/ball_workspace.h"

namespace scrim {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Farm : public BallWorkspace {
protected:
    Farm() {
        stand_in("sbatch", "echo $((100 + call))");
        stand_in("scontrol", "echo; echo 'MaxArraySize = 1001'");
        stand_in("scancel", "");
        stand_in("squeue", "");
    }

    /// Its arguments go to NAME.log, and $call counts from 1.
    void stand_in(const std::string& name, const std::string& script) const {
        workspace.write(name + ".log", "");
        write_program(name, "echo \"$*\" >> $0.log; call=$(wc -l < $0.log)\n" + script);
    }

    /// Each job runs at once, with none of the submitter's variables.
    void run_jobs_at_once() const {
        stand_in("sbatch", R"sh(last=0
            [[ $* =~ --array=0-([0-9]+) ]] && last=${BASH_REMATCH[1]}
            for task in $(seq 0 $last); do
                env -i PATH="$PATH" $ON_NODE SLURM_ARRAY_TASK_ID=$task bash "${@: -2}" &>> tasks.log
            done
            echo $call)sh");
    }

    std::string farm(const std::string& flags, int status = 0,
                     const std::string& before = "") const {
        return run("farm scene.xml -t 1 " + flags, status, "PATH=$PWD:$PATH " + before);
    }

    int calls_of(const std::string& name) const {
        return int(std::ranges::count(contents(name + ".log"), '\n'));
    }
};

TEST_F(Farm, CancelsWhatItSubmittedBeforeARefusal) {
    stand_in("sbatch",
             "((call < 3)) && echo $((100 + call)) && exit\n"
             "echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1");
    stand_in("scancel", "[ -z \"$SCANCEL_STATE\" ]");
    EXPECT_THAT(farm("--frames 1-4", 3, "SCANCEL_STATE=RUNNING"),
                AllOf(HasSubstr("QOSMaxSubmit"), HasSubstr("cancelled: 102 101"),
                      Not(HasSubstr("--openjd"))));
    EXPECT_EQ(contents("scancel.log"), "102 101\n");
}

TEST_F(Farm, CancelsWhatItSubmittedBeforeASignal) {
    stand_in("sbatch", "echo 101; kill $(cat pid)");
    farm("--frames 1-4", 128 + SIGTERM, "sh -c 'echo $$ > pid; exec \"$@\"' sh");
    EXPECT_EQ(calls_of("scancel"), 1);
}

TEST_F(Farm, RepeatsOnlyASubmissionThatNeverArrived) {
    const auto fail_once = [&](const std::string& cause) {
        stand_in("sbatch",
                 "((call > 1)) && echo $call && exit\n"
                 "echo 'sbatch: error: Batch job submission failed: " +
                     cause + "' >&2; exit 1");
    };
    fail_once("Unable to contact slurm controller (connect failure)");
    farm("");
    fail_once("Socket timed out on send/recv operation");
    EXPECT_THAT(farm("", 3), HasSubstr("whether it queued a job"));
    EXPECT_EQ(calls_of("sbatch"), 1);
}

TEST_F(Farm, WaitsThroughATimeOutAndTheUsersFilters) {
    stand_in("squeue",
             R"(((call == 1)) && echo 'Socket timed out on send/recv operation' >&2 && exit 1
        [ -n "$SQUEUE_PARTITION" ] && exit
        ((call == 2)) && echo '101_[0-3] REQUEUE_HOLD'
        echo '102 CANCELLED'; echo '1020 RUNNING')");
    EXPECT_THAT(farm("--wait", 3, "SQUEUE_PARTITION=other"), HasSubstr("it was not rendered"));
    EXPECT_EQ(calls_of("squeue"), 3);
}

TEST_F(Farm, StaysOnTheClusterThatTookTheFirstJob) {
    stand_in("sbatch",
             "[ -z \"$SBATCH_WAIT$SBATCH_ARRAY_INX\" ] || exit\n"
             "echo 'Welcome to the farm'; echo \"$((100 + call));east\"");
    farm("--wait --sbatch=--clusters=east,west --sbatch=--quiet", 3,
         "SBATCH_WAIT=1 SBATCH_ARRAY_INX=0-9");
    EXPECT_THAT(contents("scontrol.log"), AllOf(HasSubstr("=east show"), HasSubstr("=west show")));
    EXPECT_THAT(contents("sbatch.log"),
                AllOf(HasSubstr("afterok:101_0 --clusters=east "), Not(HasSubstr("--quiet"))));
    EXPECT_THAT(contents("squeue.log"), HasSubstr("--clusters=east "));
}

TEST_F(Farm, RefusesAJobWithoutAnIdOrWithAnotherArray) {
    stand_in("sbatch", "echo 'sbatch: Job 5 to start at noon' >&2");
    EXPECT_THAT(farm("--sbatch=--test-only", 3), HasSubstr("no job id"));
    farm("--sbatch=--array=0-9%2", 2);
    EXPECT_EQ(calls_of("sbatch"), 1);
}

TEST_F(Farm, SkipsOnlyFramesOfTheSameSceneAndSettings) {
    run_jobs_at_once();
    write_ball(shape("obj", text("filename", "m#.obj")));
    const std::string face = "v 0 0 2\nv 1 0 2\nv 0 1 2\nf 1 2 3\n";
    for (const char* name : {"m1.obj", "m2.obj", "m3.obj"}) workspace.write(name, face);
    run("render scene.xml --frames 1 -o f#.png");
    run("render scene.xml --frames 2-3 --max-depth 1 -o f#.png");
    const std::string flags = "--frames 1-3 --shards 2 --wait -o f#.png";
    farm(flags);
    EXPECT_EQ(calls_of("sbatch"), 1 + 2);
    farm(flags);
    EXPECT_EQ(calls_of("sbatch"), 3);
    workspace.write("m3.obj", face + "f 3 2 1\n");
    farm(flags);
    EXPECT_EQ(calls_of("sbatch"), 3 + 2);
}

TEST_F(Farm, DoesNotTakeAPreviewForTheFrameThatItWaitedFor) {
    run("render scene.xml --spp 1");
    EXPECT_THAT(farm("--wait", 3), HasSubstr("scene.exr: it was not rendered"));
}

TEST_F(Farm, SetsAsideTheCheckpointsOfAnotherJob) {
    run_jobs_at_once();
    run("render scene.xml --seed 7 --shard 0/1 --checkpoint 60 -o scene.exr.farm/frame.shard0.exr",
        0, "mkdir scene.exr.farm;");
    EXPECT_THAT(farm("--wait"), HasSubstr("frame.shard0.exr.checkpoint.1"));
}

TEST_F(Farm, CarriesTheEnvironmentIntoEveryJob) {
    run_jobs_at_once();
    workspace.write("config.ocio", R"(ocio_profile_version: 2
environment: {WORK: one}
roles: {scene_linear: one, default: one}
displays:
  screen: [!<View> {name: plain, colorspace: one}, !<View> {name: shot, colorspace: shown}]
colorspaces:
  - !<ColorSpace> {name: one}
  - !<ColorSpace> {name: dim, from_scene_reference: !<MatrixTransform> {offset: [-0.3, 0, 0, 0]}}
  - !<ColorSpace> {name: shown, from_scene_reference: !<ColorSpaceTransform> {src: one, dst: $WORK}}
)");
    const std::string variables = "OCIO=config.ocio OCIO_ACTIVE_VIEWS=shot WORK=dim";
    run("render scene.xml -o here.png", 0, variables);
    farm("--wait -o there.png", 0, variables);
    EXPECT_TRUE(contents("here.png") == contents("there.png"));

    farm("--openjd job.json", 0, variables);
    EXPECT_THAT(contents("job.json"),
                AllOf(testing::ContainsRegex(R"("OCIO": "/.*/config.ocio")"),
                      HasSubstr(R"("WORK": "dim")"), HasSubstr(R"("OCIO_ACTIVE_VIEWS": "shot")")));

    run("render scene.xml --shard 0/1", 0, variables);
    EXPECT_THAT(run("merge scene.shard0.exr -o bare.png"), HasSubstr("set $OCIO as it was"));

    // A node's own config does not get in.
    farm("--wait -o plain.png", 0, "ON_NODE=OCIO=missing.ocio");
}

}  // namespace
}  // namespace scrim
