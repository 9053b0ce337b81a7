package apiplan.client;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import apiplan.v1.BoundRequest;
import apiplan.v1.Campaign;
import apiplan.v1.Change;
import apiplan.v1.DiffRequest;
import apiplan.v1.Disruption;
import apiplan.v1.Event;
import apiplan.v1.ExplainRequest;
import apiplan.v1.InspectRequest;
import apiplan.v1.Instance;
import apiplan.v1.Job;
import apiplan.v1.JobState;
import apiplan.v1.Plan;
import apiplan.v1.PricesScaled;
import apiplan.v1.Product;
import apiplan.v1.PromiseRequest;
import apiplan.v1.PromiseResponse;
import apiplan.v1.ReadTablesRequest;
import apiplan.v1.ReplanResponse;
import apiplan.v1.ReportRequest;
import apiplan.v1.RollRequest;
import apiplan.v1.Scenario;
import apiplan.v1.ScenariosRequest;
import apiplan.v1.SearchOptions;
import apiplan.v1.SolveRequest;
import apiplan.v1.SolveResponse;
import apiplan.v1.StopReason;
import apiplan.v1.Study;
import apiplan.v1.SubmitJobRequest;
import apiplan.v1.TraceRequest;
import apiplan.v1.UnitDown;
import apiplan.v1.WriteTablesRequest;
import com.google.protobuf.util.Durations;
import com.google.protobuf.util.JsonFormat;
import io.grpc.ChannelCredentials;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.TlsChannelCredentials;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** The server has TLS, a token, one solve slot and one seat for evaluations. */
@EnabledIfEnvironmentVariable(
    named = "TEST_ADDRESS",
    matches = ".+",
    disabledReason = "needs the server that scripts/test --all-clients starts")
@Timeout(60)
class PlanningClientTest {
  private static final SearchOptions BRIEF = SearchOptions.newBuilder().setWorkLimit(20_000).build();

  private Instance instance;
  private PlanningClient client;

  private static ChannelCredentials tls() throws IOException {
    return TlsChannelCredentials.newBuilder().trustManager(new File(System.getenv("TEST_CA"))).build();
  }

  private static PlanningClient connect(String token) throws IOException {
    return PlanningClient.connect(System.getenv("TEST_ADDRESS"), tls(), token);
  }

  @BeforeEach
  void open() throws IOException {
    Instance.Builder builder = Instance.newBuilder();
    JsonFormat.parser().merge(Files.readString(Path.of(System.getenv("TEST_INSTANCE"))), builder);
    instance = builder.build();
    client = connect(System.getenv("TEST_TOKEN"));
  }

  @AfterEach
  void close() {
    client.close();
  }

  @Test
  void streamsCheaperPlansAndThenTheResult() {
    List<SolveResponse> steps = new ArrayList<>();
    Search<SolveResponse> search = client.solve(instance, BRIEF);
    search.forEach(steps::add);
    SolveResponse last = steps.remove(steps.size() - 1);
    assertFalse(steps.isEmpty());
    for (int i = 1; i < steps.size(); i++) {
      assertTrue(steps.get(i).getEvaluation().getTotalCost() < steps.get(i - 1).getEvaluation().getTotalCost());
    }
    assertEquals(last, search.result());
    assertEquals(StopReason.STOP_REASON_WORK_LIMIT, last.getStatus().getStoppedBy());
    assertEquals(last.getEvaluation(), client.evaluate(instance, last.getPlan()));
  }

  @Test
  void repairsAnInfeasiblePlan() {
    assertFalse(client.evaluate(instance, Plan.getDefaultInstance()).getFeasible());
    assertTrue(client.improve(instance, Plan.getDefaultInstance(), BRIEF).result().getEvaluation().getFeasible());
  }

  @Test
  void replansAroundAnOutage() {
    Plan plan = client.solve(instance, BRIEF).result().getPlan();
    double start = plan.getCampaigns(plan.getCampaignsCount() - 1).getStart();
    UnitDown outage = UnitDown.newBuilder().setUnit("dryer").setStart(start).setEnd(start + 50).build();
    Disruption disruption = Disruption.newBuilder().setNow(1).addEvents(Event.newBuilder().setUnitDown(outage)).build();
    ReplanResponse result = client.replan(instance, plan, disruption, BRIEF).result();
    assertTrue(client.evaluate(result.getInstance(), result.getPlan()).getFeasible());
    assertFalse(client.evaluate(result.getInstance(), plan).getFeasible());
    assertTrue(result.getDifference().getChangedCount() > 0);
  }

  @Test
  void promisesAnOrderTracesItHandsItOverAndRollsOn() {
    Plan given = client.solve(instance, BRIEF).result().getPlan();
    PromiseRequest.Builder question = PromiseRequest.newBuilder().setInstance(instance).setPlan(given).setOptions(BRIEF);
    PromiseResponse answer = client.promise(question.setProduct("api-fine").setQuantity(20).setDue(3000).build());
    assertTrue(answer.getOnTime());
    Instance booked = answer.getInstance();
    Plan plan = answer.getPlan();
    TraceRequest trace = TraceRequest.newBuilder().setInstance(booked).setPlan(plan).setUpstream("promise-1").build();
    assertTrue(client.trace(trace).getLinksList().stream().anyMatch(link -> link.getUser().equals("promise-1")));
    assertEquals(3000, client.handover(booked, plan).getFulfilments(0).getPromised());
    RollRequest roll = RollRequest.newBuilder().setInstance(booked).setPlan(plan).setTo(168).setOptions(BRIEF).build();
    assertEquals(3000 - 168, client.roll(roll).result().getInstance().getSalesOrders(0).getDue());
  }

  @Test
  void aJobIsWatchedToItsEndThroughABrokenConnection() throws IOException {
    SearchOptions endless = SearchOptions.newBuilder().setTimeLimit(Durations.fromHours(1)).build();
    SolveRequest.Builder solve = SolveRequest.newBuilder().setInstance(instance).setOptions(endless);
    String id = client.jobs().submit(SubmitJobRequest.newBuilder().setSolve(solve).build()).getId();
    try (Relay relay = new Relay(Integer.parseInt(System.getenv("TEST_ADDRESS").split(":")[1]));
        PlanningClient relayed = PlanningClient.connect(relay.address(), tls(), System.getenv("TEST_TOKEN"))) {
      Job last =
          relayed.jobs().watch(id, job -> {
            if (job.hasPlan() && job.getState() == JobState.JOB_STATE_RUNNING) {
              relay.breakConnections();
              client.jobs().cancel(id);
            }
          });
      assertEquals(JobState.JOB_STATE_CANCELLED, last.getState());
    }
    assertTrue(client.jobs().get(id).getEvaluation().getFeasible());
    client.jobs().delete(id);
    assertEquals(List.of(), client.jobs().list());
  }

  @Test
  void boundsAndInspectsAPlantAndExplainsComparesAndDrawsItsPlans() {
    SolveResponse solved = client.solve(instance, BRIEF).result();
    SearchOptions second = SearchOptions.newBuilder().setTimeLimit(Durations.fromSeconds(1)).build();
    BoundRequest bound = BoundRequest.newBuilder().setInstance(instance).setOptions(second).build();
    assertTrue(client.bound(bound).getLowerBound() < solved.getEvaluation().getTotalCost());
    InspectRequest inspect = InspectRequest.newBuilder().setInstance(instance).build();
    assertEquals(instance.getUnitsCount(), client.inspect(inspect).getLoadsCount());
    Plan plan = solved.getPlan();
    Plan none = Plan.getDefaultInstance();
    ExplainRequest explain = ExplainRequest.newBuilder().setInstance(instance).setPlan(none).build();
    assertTrue(client.explain(explain).getDeficitsCount() > 0);
    DiffRequest diff = DiffRequest.newBuilder().setInstance(instance).setPlan(plan).setBefore(none).build();
    assertEquals(plan.getCampaignsCount(), client.diff(diff).getDifference().getAddedCount());
    ReportRequest report = ReportRequest.newBuilder().setInstance(instance).setPlan(plan).build();
    assertTrue(client.report(report).getHtml().contains("</html>"));
  }

  @Test
  void solvesScenariosAndWritesAndReadsAWorkbook() {
    Change dearer = Change.newBuilder().setPricesScaled(PricesScaled.newBuilder().setFactor(2)).build();
    Study study = Study.newBuilder().addScenarios(Scenario.newBuilder().setName("dear").addChanges(dearer)).build();
    ScenariosRequest request =
        ScenariosRequest.newBuilder().setInstance(instance).setStudy(study).setSeeds(1).setOptions(BRIEF).build();
    assertTrue(client.scenarios(request).getComparison().getResults(1).getChange() > 0);
    var files = client.writeTables(WriteTablesRequest.newBuilder().setInstance(instance).build()).getFilesList();
    Instance read = client.readTables(ReadTablesRequest.newBuilder().addAllFiles(files).build()).getInstance();
    assertEquals(instance.getProductsList(), read.getProductsList());
  }

  @Test
  void closingKeepsThePlanAndFreesTheSlot() {
    Search<SolveResponse> search =
        client.solve(instance, SearchOptions.newBuilder().setTimeLimit(Durations.fromHours(1)).build());
    SolveResponse first = search.iterator().next();
    search.close();
    assertEquals(first, search.result());
    assertTrue(client.solve(instance, BRIEF).result().getEvaluation().getFeasible());
  }

  @Test
  void anEvaluatorOutlivesBadInputAndTheLossOfItsStream() {
    SolveResponse result = client.solve(instance, BRIEF).result();
    Plan unknown = Plan.newBuilder().addCampaigns(Campaign.newBuilder().setProcess("none").setBatches(1)).build();
    try (Evaluator evaluator = client.evaluator(instance)) {
      assertFalse(evaluator.evaluate(Plan.getDefaultInstance()).getFeasible());
      assertEquals(result.getEvaluation(), evaluator.evaluate(result.getPlan()));
      client.evaluate(instance, result.getPlan()); // takes the only seat
      assertEquals(result.getEvaluation(), evaluator.evaluate(result.getPlan()));
      Throwable failure = assertThrows(StatusRuntimeException.class, () -> evaluator.evaluate(unknown));
      assertEquals("plan.campaigns[0].process", PlanningClient.faults(failure).get(0).getField());
      assertTrue(evaluator.evaluate(result.getPlan()).getFeasible());
    }
  }

  @Test
  void reportsEveryFault() {
    Instance.Builder bad = instance.toBuilder();
    for (int i = 0; i < 900; i++) {
      bad.addProducts(Product.newBuilder().setId("ä".repeat(70) + i).setInitialStock(-1));
    }
    Throwable failure = assertThrows(StatusRuntimeException.class, () -> client.solve(bad.build(), BRIEF).result());
    assertEquals(900, PlanningClient.faults(failure).size());
  }

  @Test
  void aWrongTokenIsRefused() throws IOException {
    try (PlanningClient stranger = connect("wrong")) {
      StatusRuntimeException failure =
          assertThrows(StatusRuntimeException.class, () -> stranger.solve(instance, BRIEF).result());
      assertEquals(Status.Code.UNAUTHENTICATED, failure.getStatus().getCode());
      assertEquals(List.of(), PlanningClient.faults(failure));
    }
  }
}
