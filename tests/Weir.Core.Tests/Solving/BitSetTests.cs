namespace Weir.Core.Tests;

public class BitSetTests
{
    /// <summary>No member from here on is ever added or removed, so this one stands for all of them.</summary>
    private const int Beyond = 900;

    [Fact]
    public void RandomOperationsAgreeWithAHashSet()
    {
        var random = new Random(1);
        var sets = new BitSet[4];
        HashSet<int>[] models = [[], [], [], []];
        for (int step = 0; step < 4000; step++)
        {
            int i = random.Next(4), j = random.Next(4), member = random.Next(random.GetItems([3, 64, 130, Beyond], 1)[0]);
            HashSet<int> model = models[i], other = [.. models[j]];
            int count = model.Count;
            bool? changed = null;
            switch (random.Next(24))
            {
                case < 9:
                    sets[i].Add(member);
                    model.Add(member);
                    break;
                case < 12:
                    sets[i].Remove(member);
                    model.Remove(member);
                    break;
                case < 16:
                    changed = sets[i].UnionWith(sets[j]);
                    model.UnionWith(other);
                    break;
                case < 18:
                    changed = sets[i].IntersectWith(sets[j]);
                    model.IntersectWith(other);
                    break;
                case < 20:
                    changed = sets[i].ExceptWith(sets[j]);
                    model.ExceptWith(other);
                    break;
                case < 22:
                    BitSet.Copy(sets[j], ref sets[i]);
                    models[i] = other;
                    break;
                case 22:
                    sets[i].Clear();
                    model.Clear();
                    break;
                default:
                    BitSet.Copy(BitSet.Top, ref sets[i]);
                    models[i] = [.. Enumerable.Range(0, Beyond + 1)];
                    break;
            }

            Assert.True(changed is null || changed == (model.Count != count));
            Assert.True(models[i].SetEquals(Enumerable.Range(0, Beyond + 1).Where(sets[i].Contains)));
            Assert.Equal(models[i].Where(x => x >= member).DefaultIfEmpty(-1).Min(), sets[i].NextMember(member));
            Assert.Equal(models[i].SetEquals(models[j]), sets[i] == sets[j]);
            Assert.True(sets[i] != sets[j] || sets[i].GetHashCode() == sets[j].GetHashCode());
            Assert.Equal(models[i].Contains(Beyond), sets[i].IsInfinite);
            Assert.True(sets[i].IsInfinite || (models[i].Count == sets[i].Count && models[i].Order().SequenceEqual(sets[i])));
        }
    }
}
